using MathNet.Numerics;

namespace Sfls.Algorithms.Statistics;

/// <summary>One-sided confidence bounds on the mean chance behind some independent shares, valid for any number of rows.</summary>
internal static class ShareBounds
{
    private const int Halvings = 45;

    /// <summary>A number that the mean chance exceeds with probability at most <paramref name="risk"/>.</summary>
    public static double Upper(Proportion[] shares, double risk)
    {
        if (shares.Any(share => share.Rows == 0))
        {
            return 1;
        }
        double below = shares.Average(share => (double)share.Hits / share.Rows), above = 1, seen = below;
        for (int i = 0; i < Halvings && seen < 1; i++)
        {
            double middle = (below + above) / 2;
            if (ChanceOfSoFew(shares, seen, middle) > risk)
            {
                below = middle;
            }
            else
            {
                above = middle;
            }
        }
        return above;
    }

    public static double Lower(Proportion[] shares, double risk) => 1 - Upper(Array.ConvertAll(shares, share => share.Misses), risk);

    /// <summary>
    /// For one share, the binomial tail, which gives Clopper and Pearson's bound. For several, Chernoff's bound on it, as if each
    /// had only the rows of the smallest: by Jensen's inequality, more rows or unequal chances only thin the tail.
    /// </summary>
    private static double ChanceOfSoFew(Proportion[] shares, double seen, double chance) => shares is [var only]
        ? SpecialFunctions.BetaRegularized(only.Rows - only.Hits, only.Hits + 1, 1 - chance)
        : Math.Exp(-(double)shares.Length * shares.Min(share => share.Rows) * Proportion.Divergence(seen, chance));
}
