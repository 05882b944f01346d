namespace Sfls.Sweeps.Ranking;

/// <summary>How much of a search's outcome one parameter explains by itself.</summary>
internal static class Importance
{
    private const int MostBins = 12;

    /// <summary>
    /// The share of the variance of the scores' ranks that lies between bins of the parameter, less what chance would put there
    /// (Hays's ω²). Ranks keep one wild score from deciding it, and let a point with no score count as the worst.
    /// </summary>
    public static double Of(IReadOnlyList<(double Value, double Score)> points)
    {
        int count = points.Count, wanted = Math.Clamp((int)Math.Sqrt(count), 2, MostBins);
        double[] ranks = Ranks([.. points.Select(point => point.Score)]), places = Ranks([.. points.Select(point => point.Value)]);
        double[][] bins =
            [.. Enumerable.Range(0, count).GroupBy(i => (int)(places[i] * wanted / count), i => ranks[i], (_, bin) => bin.ToArray())];
        double mean = (count - 1) / 2.0, total = ranks.Sum(rank => Math.Pow(rank - mean, 2));
        if (total == 0 || bins.Length >= count)
        {
            return 0;
        }

        double between = bins.Sum(bin => bin.Length * Math.Pow(bin.Average() - mean, 2)), noise = (total - between) / (count - bins.Length);
        return Math.Max(0, (between - ((bins.Length - 1) * noise)) / (total + noise));
    }

    /// <summary>From 0, with ties sharing their mean.</summary>
    private static double[] Ranks(double[] values)
    {
        double[] ranks = new double[values.Length];
        int below = 0;
        foreach (int[] tied in Enumerable.Range(0, values.Length).GroupBy(i => values[i]).OrderBy(tie => tie.Key)
            .Select(tie => tie.ToArray()))
        {
            Array.ForEach(tied, i => ranks[i] = below + ((tied.Length - 1) / 2.0));
            below += tied.Length;
        }

        return ranks;
    }
}
