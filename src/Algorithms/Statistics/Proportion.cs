namespace Sfls.Algorithms.Statistics;

/// <summary>So many hits among so many rows.</summary>
internal readonly record struct Proportion(int Hits, int Rows)
{
    public Proportion Misses => new(Rows - Hits, Rows);

    /// <summary>The Kullback-Leibler divergence of a coin with chance <paramref name="seen"/> from one with another.</summary>
    public static double Divergence(double seen, double chance) => Term(seen, chance) + Term(1 - seen, 1 - chance);

    private static double Term(double seen, double chance) => seen > 0 ? seen * Math.Log(seen / chance) : 0;
}
