using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Sfls.Common;
using Sfls.Data;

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
    private static TTo[] Narrow<TFrom, TTo>(TFrom[] from) where TFrom : INumberBase<TFrom> where TTo : unmanaged, INumberBase<TTo>
    {
        TTo[] to = LargeArray.Unset<TTo>(from.Length);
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
internal sealed unsafe class RowTable<TIndex, T>(int[] start, TIndex[] index, T[]? value, int width) : RowTable<T>
    where TIndex : unmanaged, IBinaryInteger<TIndex>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Prefetch(ReadOnlySpan<int> rows)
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

    public override void Score(ReadOnlySpan<int> rows, ReadOnlySpan<T> weights, int stride, Span<T> scores) =>
        Run(Product.Score, rows, weights[..(width * stride)], stride, scores[..(rows.Length * stride)]);

    public override void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, int stride, Span<T> target) =>
        Run(Product.Scatter, rows, factors[..(rows.Length * stride)], stride, target[..(width * stride)]);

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

    /// <summary>Takes the lanes in blocks of up to three vectors, so that a row is read once for as many as 24 classes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(Product product, ReadOnlySpan<int> rows, ReadOnlySpan<T> input, int stride, Span<T> output)
    {
        for (int lane = 0; lane < stride;)
        {
            Block block = new(product, rows, input[Math.Min(lane, input.Length)..], stride, output[Math.Min(lane, output.Length)..]);
            lane += ((stride - lane) / Vector128<T>.Count) switch
            {
                0 => Run<OneLane<T>>(block),
                1 => Run<Lanes128<T>>(block),
                2 => Run<Lanes256<T>>(block),
                3 => Run<Lanes256And<Lanes128<T>, T>>(block),
                4 => Run<Lanes256And<Lanes256<T>, T>>(block),
                5 => Run<Lanes256And<Lanes256And<Lanes128<T>, T>, T>>(block),
                _ => Run<Lanes256And<Lanes256And<Lanes256<T>, T>, T>>(block),
            };
        }
    }

    /// <summary>Returns the number of lanes taken. It is not inlined, so that only the widths in use are ever compiled.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int Run<TLanes>(in Block block) where TLanes : unmanaged, ILanes<TLanes, T>
    {
        fixed (int* starts = start)
        fixed (TIndex* indices = index)
        fixed (T* values = value, input = block.Input, output = block.Output)
        {
            RowPointers<TIndex, T> table = new(starts, indices, values);
            switch (block.Product, value is null)
            {
                case (Product.Score, true):
                    RowKernels<TIndex, T, Ones, TLanes>.Score(table, block.Rows, input, (nuint)block.Stride, output);
                    break;
                case (Product.Score, false):
                    RowKernels<TIndex, T, Stored, TLanes>.Score(table, block.Rows, input, (nuint)block.Stride, output);
                    break;
                case (Product.Scatter, true):
                    RowKernels<TIndex, T, Ones, TLanes>.Scatter(table, block.Rows, input, (nuint)block.Stride, output);
                    break;
                default:
                    RowKernels<TIndex, T, Stored, TLanes>.Scatter(table, block.Rows, input, (nuint)block.Stride, output);
                    break;
            }
        }
        return TLanes.Count;
    }

    private enum Product
    {
        Score,
        Scatter,
    }

    private readonly ref struct Block(Product product, ReadOnlySpan<int> rows, ReadOnlySpan<T> input, int stride, Span<T> output)
    {
        public Product Product { get; } = product;

        public ReadOnlySpan<int> Rows { get; } = rows;

        public ReadOnlySpan<T> Input { get; } = input;

        public int Stride { get; } = stride;

        public Span<T> Output { get; } = output;
    }
}
