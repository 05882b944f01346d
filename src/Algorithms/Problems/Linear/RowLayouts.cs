using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Algorithms.Kernels;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Linear;

/// <summary>The forms of one data set that kernels read. Every problem and trial on that data shares them.</summary>
internal sealed class RowLayouts(Examples examples)
{
    private static readonly ConditionalWeakTable<Examples, RowLayouts> Known = [];

    private readonly Lazy<RowTable<float>> packed = new(() => RowTable.Packed(examples.Rows));
    private readonly Lazy<BitRows?> masks =
        new(() => BitRows.Suit(examples.Rows) ? new(examples.Rows, Vector512.IsHardwareAccelerated) : null);
    private readonly Lazy<int[][]> byClass = new(() => Split(examples.ClassOf, examples.ClassCounts()));
    private readonly Lazy<int[][]> byGroup = new(() => Split(examples.GroupOf, examples.GroupCounts()));

    public SparseRows Rows => examples.Rows;

    /// <summary>Each row's weight, or null where all count alike.</summary>
    public double[]? Weights => examples.Weights;

    public RowTable<double> Exact { get; } = RowTable.Exact(examples.Rows);

    public int[][] RowsByClass => byClass.Value;

    public int[][] RowsByGroup => byGroup.Value;

    public static RowLayouts Of(Examples examples) => Known.GetValue(examples, key => new(key));

    /// <summary>The quickest single-precision form for weights of this stride.</summary>
    public RowTable<float> Packed(int stride) => (stride == 1 ? masks.Value : null) ?? packed.Value;

    private static int[][] Split(int[] placeOf, int[] counts)
    {
        int[][] members = Array.ConvertAll(counts, LargeArray.Unset<int>);
        for (int row = placeOf.Length - 1; row >= 0; row--)
        {
            if (placeOf[row] is var place and >= 0)
            {
                members[place][--counts[place]] = row;
            }
        }
        return members;
    }
}
