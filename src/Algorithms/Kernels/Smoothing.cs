using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>Sums over terms, each times its cost.</summary>
/// <param name="Exact">The surrogate itself.</param>
/// <param name="Smoothed">The smooth function that stands in for it.</param>
/// <param name="Plane">α t plus α's entropy: the value of the plane that α puts below the surrogate.</param>
/// <param name="Constant">That plane's value where every score is 0.</param>
internal readonly record struct TermSums(double Exact, double Smoothed, double Plane, double Constant)
{
    public static TermSums operator +(TermSums a, TermSums b) =>
        new(a.Exact + b.Exact, a.Smoothed + b.Smoothed, a.Plane + b.Plane, a.Constant + b.Constant);

    public static TermSums operator *(double factor, TermSums a) =>
        new(factor * a.Exact, factor * a.Smoothed, factor * a.Plane, factor * a.Constant);
}

/// <summary>
/// The surrogates as maxima over a dual number α in [0, 1]: (t)+ is the most of α t, and ln(1 + exp t) of α t + entropy(α).
/// Each kernel replaces the terms t by cost × α, and keeps α. Lengths are multiples of 4.
/// </summary>
internal static unsafe class Smoothing
{
    /// <summary>Maximises α t - width (α - centre)² / 2, which rounds off the hinge's kink over that width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TermSums Hinge(
        Span<double> terms, ReadOnlySpan<double> costs, double offset, ReadOnlySpan<float> centres, double width, Span<float> duals)
    {
        Vector256<double> exact = default, plane = default, moved = default, mass = default, rate = Vector256.Create(1 / width);
        fixed (double* term = terms, cost = costs[..terms.Length])
        fixed (float* centre = centres[..terms.Length], dual = duals[..terms.Length])
        {
            for (nint at = 0; at < terms.Length; at += 4)
            {
                Vector256<double> t = Vector256.Load(term + at), price = Vector256.Load(cost + at), from = Widen(centre + at);
                var alpha = Vector256.MinNative(Vector256.MaxNative(from + (t * rate), default), Vector256<double>.One);
                Vector256<double> factor = price * alpha, change = alpha - from;
                exact += price * Vector256.MaxNative(t, default);
                plane += factor * t;
                moved += price * change * change;
                mass += factor;
                factor.Store(term + at);
                Vector256.Narrow(alpha, alpha).GetLower().Store(dual + at);
            }
        }
        return new(Dense.Total(exact), Dense.Total(plane - (width / 2 * moved)), Dense.Total(plane), offset * Dense.Total(mass));
    }

    /// <summary>The logistic loss is smooth as it is. It keeps the lesser of α and 1 - α, which loses nothing to rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TermSums Logistic(Span<double> terms, ReadOnlySpan<double> costs, double offset, Span<float> duals)
    {
        Vector256<double> exact = default, constant = default, one = Vector256<double>.One;
        fixed (double* term = terms, cost = costs[..terms.Length])
        fixed (float* dual = duals[..terms.Length])
        {
            for (nint at = 0; at < terms.Length; at += 4)
            {
                Vector256<double> t = Vector256.Load(term + at), price = Vector256.Load(cost + at);
                Vector256<double> size = Vector256.MinNative(Vector256.Abs(t), Vector256.Create(60.0));
                Vector256<double> small = Vector256.Exp(-size), log = Vector256.Log(one + small), lesser = small / (one + small);
                var negative = Vector256.LessThan(t, default);
                Vector256<double> alpha = Vector256.ConditionalSelect(negative, lesser, one - lesser);
                exact += price * (Vector256.AndNot(t, negative) + log);
                constant += price * (log + (size * lesser) + (offset * alpha));
                (price * alpha).Store(term + at);
                Vector256.Narrow(lesser, lesser).GetLower().Store(dual + at);
            }
        }
        double total = Dense.Total(exact);
        return new(total, total, total, Dense.Total(constant));
    }

    /// <summary>Marks with 1 each row that has a term with a cost and with an α strictly between <paramref name="least"/> and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void MarkCurved(ReadOnlySpan<float> duals, ReadOnlySpan<double> laneCosts, float least, Span<int> marks)
    {
        int stride = laneCosts.Length;
        float* floors = stackalloc float[stride];
        for (int lane = 0; lane < stride; lane++)
        {
            floors[lane] = laneCosts[lane] > 0 ? least : 1;
        }
        fixed (float* first = duals[..(marks.Length * stride)])
        {
            float* dual = first;
            foreach (ref int mark in marks)
            {
                if (stride == 1)
                {
                    mark |= Unsafe.BitCast<bool, byte>(*dual > *floors) & Unsafe.BitCast<bool, byte>(*dual++ < 1);
                    continue;
                }
                Vector128<float> any = default;
                for (nint lane = 0; lane < stride; lane += 4, dual += 4)
                {
                    var alpha = Vector128.Load(dual);
                    any |= Vector128.GreaterThan(alpha, Vector128.Load(floors + lane)) & Vector128.LessThan(alpha, Vector128<float>.One);
                }
                mark |= Unsafe.BitCast<bool, byte>(any.ExtractMostSignificantBits() != 0);
            }
        }
    }

    /// <summary>Adds weight × cost × the second derivative, for each term of some rows. A hinge's is given for a width of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddBends(
        ReadOnlySpan<float> duals, ReadOnlySpan<int> rows, ReadOnlySpan<double> laneCosts, double weight, bool logistic, Span<double> bends)
    {
        int stride = laneCosts.Length;
        fixed (float* all = duals)
        fixed (double* cost = laneCosts, first = bends[..(rows.Length * stride)])
        {
            double* bend = first;
            foreach (int row in rows)
            {
                float* dual = all + (row * stride);
                if (stride == 1)
                {
                    double spread = *dual * (1.0 - *dual);
                    *bend++ += weight * *cost * (logistic ? spread : Unsafe.BitCast<bool, byte>(spread > 0));
                    continue;
                }
                for (nint lane = 0; lane < stride; lane += 4, bend += 4)
                {
                    Vector256<double> alpha = Widen(dual + lane), spread = alpha * (Vector256<double>.One - alpha);
                    Vector256<double> curvature = logistic ? spread : Vector256.GreaterThan(spread, default) & Vector256<double>.One;
                    (Vector256.Load(bend) + (weight * Vector256.Load(cost + lane) * curvature)).Store(bend);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Widen(float* four) => Vector256.WidenLower(Vector128.Load(four).ToVector256Unsafe());
}
