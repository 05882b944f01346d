using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// Arithmetic between a whole vector, [feature × stride + lane], and a packed one that holds only some features, in the order
/// listed. Stride is 1 or a multiple of 4.
/// </summary>
internal static unsafe class Strided
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<int> features, int stride, ReadOnlySpan<double> whole, Span<double> packed)
    {
        fixed (double* all = whole, first = packed[..(features.Length * stride)])
        {
            double* to = first;
            foreach (int feature in features)
            {
                double* from = all + (feature * stride);
                if (stride == 1)
                {
                    *to++ = *from;
                    continue;
                }
                for (double* end = to + stride; to < end; to += 4, from += 4)
                {
                    Vector256.Load(from).Store(to);
                }
            }
        }
    }

    /// <summary>whole += factor × packed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<int> features, int stride, Span<double> whole, double factor, ReadOnlySpan<double> packed)
    {
        fixed (double* all = whole, first = packed[..(features.Length * stride)])
        {
            double* from = first;
            foreach (int feature in features)
            {
                double* to = all + (feature * stride);
                if (stride == 1)
                {
                    *to += factor * *from++;
                    continue;
                }
                for (double* end = to + stride; to < end; to += 4, from += 4)
                {
                    (Vector256.Load(to) + (factor * Vector256.Load(from))).Store(to);
                }
            }
        }
    }

    /// <summary>Adds a factor for each lane, times each value's square, to its feature. Without values, they are all 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSquares(ReadOnlySpan<int> features, ReadOnlySpan<double> values, ReadOnlySpan<double> factors, Span<double> whole)
    {
        nint stride = factors.Length;
        fixed (double* all = whole, factor = factors)
        {
            for (int entry = 0; entry < features.Length; entry++)
            {
                double square = values.IsEmpty ? 1 : values[entry] * values[entry];
                double* to = all + (features[entry] * stride);
                if (stride == 1)
                {
                    *to += square * *factor;
                    continue;
                }
                for (nint lane = 0; lane < stride; lane += 4)
                {
                    (Vector256.Load(to + lane) + (square * Vector256.Load(factor + lane))).Store(to + lane);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<int> features, int stride, ReadOnlySpan<double> whole, ReadOnlySpan<double> packed)
    {
        Vector256<double> sums = default;
        double sum = 0;
        fixed (double* all = whole, first = packed[..(features.Length * stride)])
        {
            double* right = first;
            foreach (int feature in features)
            {
                double* left = all + (feature * stride);
                if (stride == 1)
                {
                    sum += *left * *right++;
                    continue;
                }
                Vector256<double> products = default;
                for (double* end = left + stride; left < end; left += 4, right += 4)
                {
                    products += Vector256.Load(left) * Vector256.Load(right);
                }
                sums += products;
            }
        }
        return sum + Dense.Total(sums);
    }

    /// <summary>Adds the products of two whole vectors' entries to their lanes' sums. The stride is not 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> sums)
    {
        nint stride = sums.Length;
        fixed (double* left = x, right = y[..x.Length], sum = sums)
        {
            for (nint at = 0; at < x.Length; at += stride)
            {
                for (nint lane = 0; lane < stride; lane += 4)
                {
                    (Vector256.Load(sum + lane) + (Vector256.Load(left + at + lane) * Vector256.Load(right + at + lane))).Store(sum + lane);
                }
            }
        }
    }

    /// <summary>Adds each entry of a whole vector to the target, times its lane's factor plus its feature's, if there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(
        Span<double> target, ReadOnlySpan<double> byLane, ReadOnlySpan<double> byFeature, ReadOnlySpan<double> source)
    {
        nint stride = byLane.Length;
        fixed (double* to = target, from = source[..target.Length], factor = byLane)
        {
            for (int feature = 0, at = 0; at < target.Length; feature++)
            {
                double extra = byFeature.IsEmpty ? 0 : byFeature[feature];
                if (stride == 1)
                {
                    to[at] += (*factor + extra) * from[at];
                    at++;
                    continue;
                }
                for (nint lane = 0; lane < stride; lane += 4, at += 4)
                {
                    Vector256<double> factors = Vector256.Load(factor + lane) + Vector256.Create(extra);
                    (Vector256.Load(to + at) + (factors * Vector256.Load(from + at))).Store(to + at);
                }
            }
        }
    }
}
