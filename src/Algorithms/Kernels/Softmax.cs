using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

internal static class Softmax
{
    /// <summary>A weight is never below the exponential of this, which keeps arithmetic clear of slow denormals.</summary>
    private const double Negligible = -100;

    /// <summary>
    /// Shifts the logarithms so that the largest is 0 and none is below the floor, and writes their normalised exponentials.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Normalise(Span<double> logs, double floor, Span<double> weights)
    {
        double top = System.Numerics.Tensors.TensorPrimitives.Max<double>(logs);
        Vector256<double> totals = default;
        int i = 0;
        for (; i <= logs.Length - 4; i += 4)
        {
            var shifted = Vector256.Max(Vector256.Create<double>(logs[i..]) - Vector256.Create(top), Vector256.Create(floor));
            Vector256<double> weight = Vector256.Exp(Vector256.Max(shifted, Vector256.Create(Negligible)));
            shifted.CopyTo(logs[i..]);
            weight.CopyTo(weights[i..]);
            totals += weight;
        }
        double total = Dense.Total(totals);
        for (; i < logs.Length; i++)
        {
            logs[i] = Math.Max(logs[i] - top, floor);
            total += weights[i] = Math.Exp(Math.Max(logs[i], Negligible));
        }
        Dense.Scale(weights, 1 / total, weights);
    }
}
