using System.Runtime.CompilerServices;
using Sfls.Algorithms.Data;
using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Linear;

/// <summary>The mean of one part of a source's loss enters <paramref name="Function"/>, times <paramref name="Factor"/>.</summary>
internal readonly record struct Share(int Part, int Function, double Factor);

/// <summary>A set of rows from which each step draws a batch: a class, a group, or all the training rows.</summary>
internal sealed record Source(RowLayouts Table, int[] Rows, RowLoss Loss, Share[] Shares)
{
    /// <summary>The weight of each part in Σ weights × functions, divided among <paramref name="rows"/> rows.</summary>
    public void PartWeights(ReadOnlySpan<double> weights, int rows, Span<double> parts)
    {
        parts.Clear();
        foreach (Share share in Shares)
        {
            parts[share.Part] += weights[share.Function] * share.Factor / rows;
        }
    }

    /// <summary>Adds the parts' means, from their totals over <paramref name="rows"/> rows, to the functions.</summary>
    public void AddMeans(ReadOnlySpan<double> totals, int rows, Span<double> values)
    {
        foreach (Share share in Shares)
        {
            values[share.Function] += share.Factor * (totals[share.Part] / rows);
        }
    }
}

/// <summary>The forms of one data set that kernels read. Every problem and trial on that data shares them.</summary>
internal sealed class RowLayouts(Examples examples)
{
    private static readonly ConditionalWeakTable<Examples, RowLayouts> Known = [];

    private readonly Lazy<RowTable<float>> packed = new(() => RowTable.Packed(examples.Rows));
    private readonly Lazy<BitRows?> masks = new(() => BitRows.Suit(examples.Rows) ? new(examples.Rows) : null);
    private readonly Lazy<int[][]> byClass = new(() => Split(examples.ClassOf, examples.ClassCounts()));
    private readonly Lazy<int[][]> byGroup = new(() => Split(examples.GroupOf, examples.GroupCounts()));

    public SparseRows Rows => examples.Rows;

    public RowTable<double> Exact { get; } = RowTable.Exact(examples.Rows);

    public int[][] RowsByClass => byClass.Value;

    public int[][] RowsByGroup => byGroup.Value;

    public static RowLayouts Of(Examples examples) => Known.GetValue(examples, key => new(key));

    /// <summary>The quickest single-precision form for weights of this stride.</summary>
    public RowTable<float> Packed(int stride) => (stride == 1 ? masks.Value : null) ?? packed.Value;

    private static int[][] Split(int[] placeOf, int[] counts)
    {
        int[][] members = Array.ConvertAll(counts, count => new int[count]);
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
