using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>The convex, non-decreasing functions that stand in for a count of errors: max(t, 0), or ln(1 + exp t).</summary>
internal static class Surrogate
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> Apply<T>(Vector128<T> t, bool logistic, out Vector128<T> slope) where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (logistic)
        {
            (Vector128<T> loss, slope) = Logistic(t);
            return loss;
        }
        // Masking, unlike a maximum, lets a NaN through to be noticed.
        var flat = Vector128.LessThanOrEqual(t, Vector128<T>.Zero);
        slope = Vector128.AndNot(Vector128<T>.One, flat);
        return Vector128.AndNot(t, flat);
    }

    public static double Value(double t, bool logistic) => Math.Max(t, 0) + (logistic ? Math.Log(1 + Math.Exp(-Math.Abs(t))) : 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Vector128<T> Loss, Vector128<T> Slope) Logistic<T>(Vector128<T> t) where T : unmanaged, IFloatingPointIeee754<T>
    {
        Vector128<T> exponent = -Vector128.Min(Vector128.Abs(t), Vector128.Create(T.CreateTruncating(40)));
        Vector128<T> small = typeof(T) == typeof(float)
            ? Vector128.Exp(exponent.AsSingle()).As<float, T>()
            : Vector128.Exp(exponent.AsDouble()).As<double, T>();
        Vector128<T> sum = Vector128<T>.One + small;
        Vector128<T> log = typeof(T) == typeof(float)
            ? Vector128.Log(sum.AsSingle()).As<float, T>()
            : Vector128.Log(sum.AsDouble()).As<double, T>();
        var negative = Vector128.LessThan(t, Vector128<T>.Zero);
        return (Vector128.AndNot(t, negative) + log, Vector128.ConditionalSelect(negative, small, Vector128<T>.One) / sum);
    }
}
