using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

internal static class MetricProjection
{
    /// <summary>Moves x to the nearest point of a ball, in the norm sqrt(Σ metric[j] x[j]²) with every metric[j] positive.</summary>
    /// <remarks>
    /// The answer is x[j] metric[j] / (metric[j] + μ). 1 / its norm is concave in μ, so Newton's method climbs to the root.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void OntoBall(Span<double> x, ReadOnlySpan<double> metric, double radius)
    {
        if (Dense.Dot(x, x) <= radius * radius)
        {
            return;
        }
        double shift = 0, norm;
        for (int round = 0; ; round++)
        {
            (double square, double decline) = Measure(x, metric, shift);
            norm = Math.Sqrt(square);
            if (!(norm > radius * (1 + 1e-7)) || round == 50)
            {
                break;
            }
            shift += ((norm / radius) - 1) * square / decline;
        }
        double trim = radius / Math.Max(norm, radius);
        for (int j = 0; j < x.Length; j++)
        {
            x[j] *= trim * metric[j] / (metric[j] + shift);
        }
    }

    /// <summary>The squared norm at a shift, and minus half its derivative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Square, double Decline) Measure(ReadOnlySpan<double> x, ReadOnlySpan<double> metric, double shift)
    {
        Vector256<double> squares = default, declines = default;
        int j = 0;
        for (; j <= x.Length - 4; j += 4)
        {
            var weight = Vector256.Create(metric[j..]);
            var inverse = Vector256<double>.One / (weight + Vector256.Create(shift));
            var moved = Vector256.Create(x[j..]) * weight * inverse;
            squares += moved * moved;
            declines += moved * moved * inverse;
        }
        double square = Dense.Total(squares), decline = Dense.Total(declines);
        for (; j < x.Length; j++)
        {
            double moved = x[j] * metric[j] / (metric[j] + shift);
            square += moved * moved;
            decline += moved * moved / (metric[j] + shift);
        }
        return (square, decline);
    }
}
