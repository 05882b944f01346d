namespace Sfls.Algorithms.Problems.Linear;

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
