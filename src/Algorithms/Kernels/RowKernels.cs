using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>Marks rows whose entries are all 1, so that their kernels load and multiply no values.</summary>
internal readonly struct Ones;

/// <summary>Marks rows whose values are stored.</summary>
internal readonly struct Stored;

/// <summary>
/// The inner loops behind <see cref="RowTable{T}"/>, compiled once for each layout. They use the portable vector types, which fall
/// back to narrower vectors or scalars, and never fuse a multiply with an add, so every instruction set gives the same bits.
/// </summary>
internal static unsafe class RowKernels<TIndex, T, TValues>
    where TIndex : unmanaged, IBinaryInteger<TIndex>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TValues : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Score(
        int[] start, TIndex[] index, T[] value, ReadOnlySpan<int> rows, ReadOnlySpan<T> weights, int stride, Span<T> scores)
    {
        fixed (TIndex* indices = index)
        fixed (T* values = value, x = weights, first = scores)
        {
            T* score = first;
            foreach (int row in rows)
            {
                nint from = start[row], count = start[row + 1] - from, lane = 0;
                if (stride == 1)
                {
                    *score++ = Dot(indices + from, values + from, count, x);
                    continue;
                }
                for (; lane + Vector256<T>.Count <= stride; lane += Vector256<T>.Count)
                {
                    DotWide(indices + from, values + from, count, x + lane, (nuint)stride).Store(score + lane);
                }
                if (lane < stride)
                {
                    DotNarrow(indices + from, values + from, count, x + lane, (nuint)stride).Store(score + lane);
                }
                score += stride;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(
        int[] start, TIndex[] index, T[] value, ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, int stride, Span<T> target)
    {
        fixed (TIndex* indices = index)
        fixed (T* values = value, first = factors, sum = target)
        {
            T* factor = first;
            foreach (int row in rows)
            {
                nint from = start[row], count = start[row + 1] - from, lane = 0;
                if (stride == 1)
                {
                    Add(indices + from, values + from, count, *factor++, sum);
                    continue;
                }
                for (; lane + Vector256<T>.Count <= stride; lane += Vector256<T>.Count)
                {
                    AddWide(indices + from, values + from, count, Vector256.Load(factor + lane), sum + lane, (nuint)stride);
                }
                if (lane < stride)
                {
                    AddNarrow(indices + from, values + from, count, Vector128.Load(factor + lane), sum + lane, (nuint)stride);
                }
                factor += stride;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(TIndex* index, T* value, nint count, T* x)
    {
        T even = T.Zero, odd = T.Zero;
        nint p = 0;
        for (; p < count - 1; p += 2)
        {
            even += Times(value + p, x[At(index + p)]);
            odd += Times(value + p + 1, x[At(index + p + 1)]);
        }
        return p < count ? even + odd + Times(value + p, x[At(index + p)]) : even + odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<T> DotWide(TIndex* index, T* value, nint count, T* x, nuint stride)
    {
        Vector256<T> sum = default;
        for (nint p = 0; p < count; p++)
        {
            var lanes = Vector256.Load(x + (At(index + p) * stride));
            sum += typeof(TValues) == typeof(Ones) ? lanes : lanes * value[p];
        }
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> DotNarrow(TIndex* index, T* value, nint count, T* x, nuint stride)
    {
        Vector128<T> sum = default;
        for (nint p = 0; p < count; p++)
        {
            var lanes = Vector128.Load(x + (At(index + p) * stride));
            sum += typeof(TValues) == typeof(Ones) ? lanes : lanes * value[p];
        }
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(TIndex* index, T* value, nint count, T factor, T* sum)
    {
        nint p = 0;
        for (; p < count - 1; p += 2)
        {
            T* even = sum + At(index + p), odd = sum + At(index + p + 1);
            *even += Times(value + p, factor);
            *odd += Times(value + p + 1, factor);
        }
        if (p < count)
        {
            sum[At(index + p)] += Times(value + p, factor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWide(TIndex* index, T* value, nint count, Vector256<T> factor, T* sum, nuint stride)
    {
        for (nint p = 0; p < count; p++)
        {
            T* lanes = sum + (At(index + p) * stride);
            (Vector256.Load(lanes) + (typeof(TValues) == typeof(Ones) ? factor : factor * value[p])).Store(lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddNarrow(TIndex* index, T* value, nint count, Vector128<T> factor, T* sum, nuint stride)
    {
        for (nint p = 0; p < count; p++)
        {
            T* lanes = sum + (At(index + p) * stride);
            (Vector128.Load(lanes) + (typeof(TValues) == typeof(Ones) ? factor : factor * value[p])).Store(lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nuint At(TIndex* index) =>
        typeof(TIndex) == typeof(byte) ? *(byte*)index : typeof(TIndex) == typeof(ushort) ? *(ushort*)index : *(uint*)index;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Times(T* value, T other) => typeof(TValues) == typeof(Ones) ? other : *value * other;
}
