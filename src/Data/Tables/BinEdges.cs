namespace Sfls.Data.Tables;

/// <summary>Chooses where a numeric column is cut into bins.</summary>
internal static class BinEdges
{
    private const int FewestRows = 8;

    /// <summary>
    /// The least value of each bin but the first. Bins hold about equally many rows, except that a common value counts as no more
    /// than one bin: a column that is mostly zeros still has all its bins for the rest.
    /// </summary>
    /// <param name="numbers">The column's training values, which this sorts.</param>
    /// <param name="most">The most bins.</param>
    /// <param name="weights">Their weights, if they have any.</param>
    public static double[] Choose(Span<double> numbers, int most, double[]? weights = null)
    {
        if (weights is null)
        {
            numbers.Sort();
        }
        else
        {
            numbers.Sort(weights.AsSpan());
        }
        List<double> values = [], counts = [];
        for (int start = 0, end = 0; start < numbers.Length; start = end)
        {
            double count = 0;
            for (; end < numbers.Length && numbers[end] == numbers[start]; end++)
            {
                count += weights?[end] ?? 1;
            }
            values.Add(numbers[start] + 0.0);
            counts.Add(count);
        }

        // The column's own feature already tells two values apart.
        double total = counts.Sum();
        int bins = (int)Math.Min(most, total / FewestRows);
        if (bins < 2 || values.Count <= 2)
        {
            return [];
        }
        if (values.Count <= bins)
        {
            return [.. values.Skip(1)];
        }

        double size = BinSize(counts, total, bins), before = 0;
        List<double> edges = [];
        for (int i = 0, last = 0; i < values.Count; i++)
        {
            double rows = Math.Min(counts[i], size);
            int bin = Math.Min(bins - 1, (int)((before + (rows / 2)) / size));
            if (bin > last)
            {
                edges.Add(values[i]);
            }
            last = bin;
            before += rows;
        }
        return [.. edges];
    }

    /// <summary>The rows in a bin, once each value with more than that has taken a bin of its own.</summary>
    private static double BinSize(List<double> counts, double rows, int bins)
    {
        double[] ascending = [.. counts];
        Array.Sort(ascending);
        for (int i = ascending.Length - 1; bins > 1 && ascending[i] > rows / bins; i--)
        {
            rows -= ascending[i];
            bins--;
        }
        return rows / bins;
    }
}
