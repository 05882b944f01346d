using MathNet.Numerics.Distributions;
using Sfls.Algorithms.Rules;
using Sfls.Data;

namespace Sfls.Algorithms.Models;

/// <summary>
/// A counted value with its 95% interval. Wilson's intervals for the shares behind it are combined by recovering their variances
/// (Zou and Donner). They describe the rows, and certify nothing.
/// </summary>
/// <param name="Name">The rate or the rule.</param>
/// <param name="Value">NaN where there are no rows to count.</param>
/// <param name="Low">The interval's lower end.</param>
/// <param name="High">Its upper end.</param>
/// <param name="Rows">The rows that it is counted among.</param>
internal sealed record RateEstimate(string Name, double Value, double Low, double High, int Rows)
{
    private const double Tail = 0.025;

    /// <summary>The value for the same model with no rules, or NaN.</summary>
    public double Unconstrained { get; init; } = double.NaN;

    public static RateEstimate Of(GroupRate rate, RowMass[] tally, double tail = Tail)
    {
        double z = -Normal.InvCDF(0, 1, tail), value = rate.Value(Weights(tally));
        Rate[] parts = [.. rate.Shares(tally)
            .Select(share => new Rate("", share.Hits.Weight, share.Hits + share.Misses) { Z = z }).Where(part => part.Rows > 0)];
        if (parts is [])
        {
            return new(rate.Name, value, 0, 1, 0);
        }

        double below = Mean(part => part.Value - part.Low), above = Mean(part => part.High - part.Value);
        return new(rate.Name, value, value - below, value + above, parts.Sum(part => part.Rows));

        double Mean(Func<Rate, double> reach) => Math.Sqrt(parts.Sum(part => reach(part) * reach(part))) / parts.Length;
    }

    /// <summary>A rule's value, which is that of its worst group or pair.</summary>
    public static RateEstimate Of(CountedRule counted, RowMass[] tally)
    {
        Rule rule = counted.Rule;
        double value = counted.Value(Weights(tally));
        if (double.IsNaN(value))
        {
            return new(rule.ToString(), value, value, value, 0);
        }

        // The worst of many looks worse than it is, so the end that is on the good side allows for how many there are.
        int groups = counted.Rates.Length, choices = rule.ComparesGroups ? groups * (groups - 1) / 2 : groups;
        (double Low, double High)[] each = Intervals(counted, tally, Tail), together = Intervals(counted, tally, Tail / choices);
        (double low, double high) = rule.IsFloor
            ? (each.Min(ends => ends.Low), together.Min(ends => ends.High))
            : (together.Max(ends => ends.Low), each.Max(ends => ends.High));
        return new(
            rule.ToString(), value, Math.Clamp(low, 0, value), Math.Clamp(high, value, 1), counted.Rates.Sum(rate => Of(rate, tally).Rows));
    }

    private static double[] Weights(RowMass[] tally) => Array.ConvertAll(tally, rows => rows.Weight);

    private static (double Low, double High)[] Intervals(CountedRule counted, RowMass[] tally, double tail)
    {
        RateEstimate[] rates = Array.ConvertAll(counted.Rates, rate => Of(rate, tally, tail));
        var pairs = from first in rates from second in rates where !ReferenceEquals(first, second) select (first, second);
        return counted.Rule.Form switch
        {
            RuleForm.Ratio => [.. pairs.Select(pair => (LeastRatio(pair.first, pair.second), 1 / LeastRatio(pair.second, pair.first)))],
            RuleForm.Difference => [.. pairs.Select(pair => (LeastGap(pair.first, pair.second), -LeastGap(pair.second, pair.first)))],
            _ => [.. rates.Select(rate => (rate.Low, rate.High))],
        };
    }

    private static double LeastGap(RateEstimate from, RateEstimate less) =>
        from.Value - less.Value - double.Hypot(from.Value - from.Low, less.High - less.Value);

    private static double LeastRatio(RateEstimate top, RateEstimate bottom) => top.Low <= 0 || bottom.Value == 0
        ? Math.Max(0, top.Low) / bottom.High
        : top.Value / bottom.Value / Math.Exp(double.Hypot(Math.Log(top.Value / top.Low), Math.Log(bottom.High / bottom.Value)));
}

/// <summary>A rule on some rows, with its rate in each group.</summary>
internal sealed record RuleEstimate(Rule Rule, RateEstimate Whole, RateEstimate[] Groups);

/// <summary>What a user decides by.</summary>
/// <param name="Rules">Each rule.</param>
/// <param name="Minimised">The rate that is minimised.</param>
/// <param name="Error">The error.</param>
/// <param name="MajorityError">The error of always giving these rows' commonest right answer.</param>
internal sealed record RuleReport(RuleEstimate[] Rules, RateEstimate Minimised, RateEstimate Error, double MajorityError);
