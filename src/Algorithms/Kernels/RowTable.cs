using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using Sfls.Algorithms.Data;

namespace Sfls.Algorithms.Kernels;

internal static class RowTable
{
    /// <summary>The rows as they are, for work in double precision.</summary>
    public static RowTable<double> Exact(SparseRows rows) => new RowTable<int, double>(rows.Start, rows.Index, rows.Value, rows.Width);

    /// <summary>A copy for stepping: single precision, with the narrowest index that fits, so that more rows stay in cache.</summary>
    public static RowTable<float> Packed(SparseRows rows) => rows.Width switch
    {
        <= 1 << 8 => Pack(rows, Narrow<int, byte>(rows.Index)),
        <= 1 << 16 => Pack(rows, Narrow<int, ushort>(rows.Index)),
        _ => Pack(rows, rows.Index),
    };

    private static RowTable<TIndex, float> Pack<TIndex>(SparseRows rows, TIndex[] index) where TIndex : unmanaged, IBinaryInteger<TIndex> =>
        new(rows.Start, index, rows.Value is null ? null : Narrow<double, float>(rows.Value), rows.Width);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static TTo[] Narrow<TFrom, TTo>(TFrom[] from) where TFrom : INumberBase<TFrom> where TTo : INumberBase<TTo>
    {
        TTo[] to = GC.AllocateUninitializedArray<TTo>(from.Length);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = TTo.CreateTruncating(from[i]);
        }
        return to;
    }
}

/// <summary>
/// Products of a batch of sparse rows with weights laid out as [feature × stride + lane]. Stride is 1 or a multiple of 4.
/// </summary>
internal abstract class RowTable<T> where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Asks memory for rows that were drawn at random, so that their cache misses overlap.</summary>
    public abstract void Prefetch(ReadOnlySpan<int> rows);

    /// <summary>scores[b × stride + lane] = row b · the lane's weights.</summary>
    public abstract void Score(ReadOnlySpan<int> rows, ReadOnlySpan<T> weights, int stride, Span<T> scores);

    /// <summary>Each lane of the target += Σ factors[b × stride + lane] × row b.</summary>
    public abstract void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, int stride, Span<T> target);

    /// <summary>Appends the rows' features that are not yet marked to a list with one spare place, and returns its new length.</summary>
    public abstract int Touch(ReadOnlySpan<int> rows, Span<byte> marks, Span<int> list, int length);
}

/// <summary>Compressed sparse rows. Without values, every entry is 1.</summary>
internal sealed class RowTable<TIndex, T>(int[] start, TIndex[] index, T[]? value, int width) : RowTable<T>
    where TIndex : unmanaged, IBinaryInteger<TIndex>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override unsafe void Prefetch(ReadOnlySpan<int> rows)
    {
        if (!Sse.IsSupported)
        {
            return;
        }
        int[] starts = start;
        fixed (TIndex* indices = index)
        fixed (T* values = value)
        {
            foreach (int row in rows)
            {
                int first = starts[row], last = starts[row + 1] - 1;
                Sse.Prefetch0(indices + first);
                Sse.Prefetch0(indices + last);
                if (values is not null)
                {
                    Sse.Prefetch0(values + first);
                    Sse.Prefetch0(values + last);
                }
            }
        }
    }

    public override void Score(ReadOnlySpan<int> rows, ReadOnlySpan<T> weights, int stride, Span<T> scores)
    {
        weights = weights[..(width * stride)];
        scores = scores[..(rows.Length * stride)];
        if (value is null)
        {
            RowKernels<TIndex, T, Ones>.Score(start, index, [], rows, weights, stride, scores);
        }
        else
        {
            RowKernels<TIndex, T, Stored>.Score(start, index, value, rows, weights, stride, scores);
        }
    }

    public override void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, int stride, Span<T> target)
    {
        target = target[..(width * stride)];
        factors = factors[..(rows.Length * stride)];
        if (value is null)
        {
            RowKernels<TIndex, T, Ones>.Scatter(start, index, [], rows, factors, stride, target);
        }
        else
        {
            RowKernels<TIndex, T, Stored>.Scatter(start, index, value, rows, factors, stride, target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Touch(ReadOnlySpan<int> rows, Span<byte> marks, Span<int> list, int length)
    {
        ref byte mark = ref MemoryMarshal.GetReference(marks[..width]);
        foreach (int row in rows)
        {
            foreach (TIndex entry in index.AsSpan(start[row], start[row + 1] - start[row]))
            {
                // Always written and only sometimes kept, since a branch here would be a coin toss.
                int feature = int.CreateTruncating(entry);
                list[length] = feature;
                length += 1 - Unsafe.Add(ref mark, feature);
                Unsafe.Add(ref mark, feature) = 1;
            }
        }
        return length;
    }
}
