namespace Sfls.Algorithms.Problems.Linear;

/// <summary>The mean of one part of a source's loss enters <paramref name="Function"/>, times <paramref name="Factor"/>.</summary>
internal readonly record struct Share(int Part, int Function, double Factor);

/// <summary>A set of rows from which each step draws a batch: a class, a group, or all the training rows.</summary>
internal sealed class Source(RowLayouts table, int[] members, RowLoss loss, Share[] shares)
{
    /// <summary>The weight of the rows up to each one, where they have weights.</summary>
    private readonly double[]? cumulative = table.Weights is { } weights ? Accumulate(members, weights) : null;

    public RowLayouts Table => table;

    public int[] Rows => members;

    public RowLoss Loss => loss;

    public Share[] Shares => shares;

    /// <summary>The weight of all its rows, which is their number where they have no weights.</summary>
    public double Total => cumulative is [.., var total] ? total : members.Length;

    /// <summary>Draws rows in proportion to their weights, so that a batch's plain mean estimates the weighted one.</summary>
    public void Draw(RandomSource random, Span<int> drawn)
    {
        if (cumulative is null)
        {
            random.Draw(members, drawn);
            return;
        }
        foreach (ref int row in drawn)
        {
            int place = Array.BinarySearch(cumulative, random.NextDouble() * Total);
            row = members[Math.Min(place < 0 ? ~place : place, members.Length - 1)];
        }
    }

    /// <summary>The weight of each part in Σ weights × functions, divided among <paramref name="rows"/> rows.</summary>
    public void PartWeights(ReadOnlySpan<double> weights, double rows, Span<double> parts)
    {
        parts.Clear();
        foreach (Share share in Shares)
        {
            parts[share.Part] += weights[share.Function] * share.Factor / rows;
        }
    }

    /// <summary>Adds the parts' means, from their totals over <paramref name="rows"/> rows, to the functions.</summary>
    public void AddMeans(ReadOnlySpan<double> totals, double rows, Span<double> values)
    {
        foreach (Share share in Shares)
        {
            values[share.Function] += share.Factor * (totals[share.Part] / rows);
        }
    }

    private static double[] Accumulate(int[] rows, double[] weights)
    {
        double sum = 0;
        return Array.ConvertAll(rows, row => sum += weights[row]);
    }
}
