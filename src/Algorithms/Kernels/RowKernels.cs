using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sfls.Algorithms.Kernels;

/// <summary>Marks rows whose entries are all 1, so that their kernels load and multiply no values.</summary>
internal readonly struct Ones;

/// <summary>Marks rows whose values are stored.</summary>
internal readonly struct Stored;

/// <summary>Pinned compressed sparse rows.</summary>
internal readonly unsafe struct RowPointers<TIndex, T>(int* start, TIndex* index, T* value) where TIndex : unmanaged where T : unmanaged
{
    public int* Start { get; } = start;

    public TIndex* Index { get; } = index;

    public T* Value { get; } = value;
}

/// <summary>
/// The inner loops behind <see cref="RowTable{T}"/>, compiled once for each layout and width that is used. Each takes one block of
/// lanes through a whole batch: its pointers are at the block's first lane.
/// </summary>
internal static unsafe class RowKernels<TIndex, T, TValues, TLanes>
    where TIndex : unmanaged, IBinaryInteger<TIndex>
    where T : unmanaged
    where TValues : struct
    where TLanes : unmanaged, ILanes<TLanes, T>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Score(RowPointers<TIndex, T> table, ReadOnlySpan<int> rows, T* weights, nuint stride, T* scores)
    {
        foreach (int row in rows)
        {
            TIndex* index = table.Index + table.Start[row], end = table.Index + table.Start[row + 1];
            T* value = table.Value + table.Start[row];
            // Two sums, so that an add need not wait for the one before it.
            TLanes even = default, odd = default;
            for (; index + 4 <= end; index += 4, value += 4)
            {
                even = TLanes.Add(even, Term(index, value, weights, stride));
                odd = TLanes.Add(odd, Term(index + 1, value + 1, weights, stride));
                even = TLanes.Add(even, Term(index + 2, value + 2, weights, stride));
                odd = TLanes.Add(odd, Term(index + 3, value + 3, weights, stride));
            }
            for (; index < end; index++, value++)
            {
                even = TLanes.Add(even, Term(index, value, weights, stride));
            }
            TLanes.Store(TLanes.Add(even, odd), scores);
            scores += stride;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(RowPointers<TIndex, T> table, ReadOnlySpan<int> rows, T* factors, nuint stride, T* target)
    {
        foreach (int row in rows)
        {
            TIndex* index = table.Index + table.Start[row], end = table.Index + table.Start[row + 1];
            T* value = table.Value + table.Start[row];
            TLanes factor = TLanes.Load(factors);
            for (; index + 4 <= end; index += 4, value += 4)
            {
                Add(Place(target, index, stride), factor, value);
                Add(Place(target, index + 1, stride), factor, value + 1);
                Add(Place(target, index + 2, stride), factor, value + 2);
                Add(Place(target, index + 3, stride), factor, value + 3);
            }
            for (; index < end; index++, value++)
            {
                Add(Place(target, index, stride), factor, value);
            }
            factors += stride;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Term(TIndex* index, T* value, T* weights, nuint stride) =>
        Times(TLanes.Load(Place(weights, index, stride)), value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(T* sum, TLanes factor, T* value) => TLanes.Store(TLanes.Add(Times(factor, value), TLanes.Load(sum)), sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TLanes Times(TLanes lanes, T* value) => typeof(TValues) == typeof(Ones) ? lanes : TLanes.Times(lanes, *value);

    /// <summary>A feature's lanes. Only a stride of 1 is ever taken one lane at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T* Place(T* first, TIndex* index, nuint stride)
    {
        nuint feature = sizeof(TIndex) == 1 ? *(byte*)index : sizeof(TIndex) == 2 ? *(ushort*)index : *(uint*)index;
        return first + (TLanes.Count == 1 ? feature : feature * stride);
    }
}
