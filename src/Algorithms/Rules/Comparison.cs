using Sfls.Algorithms.Statistics;

namespace Sfls.Algorithms.Rules;

/// <summary>
/// One inequality of a rule, linear in its rates: a limit on one group, or on one ordered pair of groups. A rule holds just when
/// all of its comparisons do.
/// </summary>
/// <param name="Rule">The rule. Training may give each comparison a copy with a stricter limit.</param>
/// <param name="High">The rate that must not be too high, if any.</param>
/// <param name="Low">The rate that must not be too low, if any.</param>
internal sealed record Comparison(Rule Rule, GroupRate? High, GroupRate? Low)
{
    /// <summary>The comparison reads Slope × High + Offset ≤ Low, where a rate that is absent is 0.</summary>
    public double Slope => Rule.Form == RuleForm.Ratio ? Rule.Limit : 1;

    public double Offset => Rule.Form switch
    {
        RuleForm.Ratio => 0,
        RuleForm.AtLeast => Rule.Limit,
        _ => -Rule.Limit,
    };

    /// <summary>The comparisons of some rules, less those that no decisions could break.</summary>
    public static Comparison[] Of(IEnumerable<CountedRule> rules) =>
        [.. rules.Where(counted => counted.Rule.Limit != (counted.Rule.IsFloor ? 0 : 1)).SelectMany(counted => counted.Rule.Form switch
        {
            RuleForm.AtMost => counted.Rates.Select(rate => new Comparison(counted.Rule, rate, null)),
            RuleForm.AtLeast => counted.Rates.Select(rate => new Comparison(counted.Rule, null, rate)),
            _ => from high in counted.Rates from low in counted.Rates where high != low select new Comparison(counted.Rule, high, low),
        })];

    /// <summary>The left side less the right: at most 0 where the comparison holds.</summary>
    public double Excess(double[] tally) => (Slope * (High?.Value(tally) ?? 0)) + Offset - (Low?.Value(tally) ?? 0);

    /// <summary>The same in the rule's own terms, which differ for a ratio.</summary>
    public double Violation(double[] tally) => Rule.Violation(Rule.Value(Low?.Value(tally) ?? 0, High?.Value(tally) ?? 0));

    /// <summary>The limit that no rates could pass: equal groups, or a rate of 0 or 1.</summary>
    public double Strictest => Rule.IsFloor ? 1 : 0;

    /// <summary>How far <see cref="Excess"/> moves for a unit of the limit.</summary>
    public double Leverage(double[] tally) => Rule.Form == RuleForm.Ratio ? High!.Value(tally) : 1;

    /// <summary>How far below 0 <see cref="Excess"/> can be, while the opposite comparison holds as well.</summary>
    public double Room(double[] tally) => Math.Abs(Strictest - Rule.Limit) * Leverage(tally);

    public void AddSlopes(double[] tally, double factor, double[] slopes)
    {
        High?.AddSlopes(tally, factor * Slope, slopes);
        Low?.AddSlopes(tally, -factor, slopes);
    }

    /// <summary>The variance of <see cref="Excess"/> over samples like the tally's, but <paramref name="growth"/> times as large.</summary>
    public double Variance(double[] tally, double growth = 1) =>
        (Slope * Slope * (High?.Variance(tally, growth) ?? 0)) + (Low?.Variance(tally, growth) ?? 0);

    /// <summary>About the most that one row's decision can move <see cref="Excess"/>.</summary>
    public double RowWorth(double[] tally) => Math.Max(Worth(High, tally), Worth(Low, tally));

    /// <summary>
    /// Whether a tally of fresh rows shows that the comparison holds on their population. Where it does not hold there, this is
    /// true with a chance of at most <paramref name="risk"/>, for any number of rows.
    /// </summary>
    public bool IsShown(double[] tally, double risk)
    {
        Proportion[]? high = High?.Shares(tally), low = Low?.Shares(tally);
        if (high is [var first] && low is [var second])
        {
            return TwoShareTest.Shows(second, Slope, first, Offset, risk);
        }
        // Two bounds in one comparison share its risk.
        double each = high is null || low is null ? risk : risk / 2;
        double most = high is null ? 0 : ShareBounds.Upper(high, each), least = low is null ? 0 : ShareBounds.Lower(low, each);
        return (Slope * most) + Offset <= least;
    }

    private static double Worth(GroupRate? rate, double[] tally) => rate is null ? 0 : 1.0 / Math.Max(1, rate.Rows(tally));
}
