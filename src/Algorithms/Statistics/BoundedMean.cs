namespace Sfls.Algorithms.Statistics;

/// <summary>
/// An upper confidence bound on the mean of draws in a known range, valid after any number of them: the empirical Bernstein
/// confidence sequence of Waudby-Smith and Ramdas. Each draw is bet on with a stake that only earlier draws have set.
/// </summary>
/// <param name="low">The least that a draw can be.</param>
/// <param name="high">The greatest.</param>
/// <param name="risk">The probability that the bound is ever below the mean.</param>
/// <param name="planned">The number of draws at which it should be tightest.</param>
internal sealed class BoundedMean(double low, double high, double risk, long planned)
{
    private const double LargestStake = 0.9;

    // Draws are scaled to lie between 0 and 1. The first few only set the stake.
    private double sum, squares, guess, stake, cost;
    private double stakes, stakedSum, penalty;
    private long count, nextUpdate = 32;

    public double Upper => stakes == 0 ? high : Math.Min(high, low + ((high - low) * (stakedSum + penalty - Math.Log(risk)) / stakes));

    /// <summary>Whether the margin is mostly for the width of the range, and so shrinks as 1 / n and not as 1 / √n.</summary>
    public bool IsLimitedByRange => high > low && stake > LargestStake / 2;

    /// <summary>Whether a draw is in the range, up to rounding.</summary>
    public bool Allows(double draw) => Math.Abs(draw - Math.Clamp(draw, low, high)) <= 1e-10 * Math.Max(Math.Abs(low), Math.Abs(high));

    public void Add(double draw)
    {
        double share = high > low ? Math.Clamp((draw - low) / (high - low), 0, 1) : 0;
        stakes += stake;
        stakedSum += stake * share;
        penalty += cost * (share - guess) * (share - guess);
        sum += share;
        squares += share * share;
        if (++count == nextUpdate)
        {
            nextUpdate += Math.Max(32, count / 8);
            guess = sum / count;
            // A quarter is added for the draw that has not been seen yet.
            double variance = (Math.Max(0, squares - (sum * guess)) + 0.25) / (count + 1);
            stake = Math.Min(LargestStake, Math.Sqrt(-2 * Math.Log(risk) / (Math.Max(planned, count) * variance)));
            cost = -Math.Log(1 - stake) - stake;
        }
    }
}
