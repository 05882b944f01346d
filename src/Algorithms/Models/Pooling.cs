using MathNet.Numerics.Distributions;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Rules;
using Sfls.Algorithms.Runs;
using Sfls.Data;

namespace Sfls.Algorithms.Models;

/// <summary>Judges constraints on held-out rows, of one model or of the several that the folds of a cross-validation make.</summary>
internal static class Pooling
{
    private const int HalfSamples = 16;
    private const double Tail = 0.025;

    /// <summary>The score of all the rows together. No row may be in two of the parts.</summary>
    public static HeldOutScore Pool(IReadOnlyList<HeldOutScore> parts) => Judge(
        parts.Sum(part => part.Rows), parts.Select(part => part.Objective).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average(),
        [.. parts.SelectMany(part => part.Limits)]);

    public static HeldOutScore Judge(int rows, double objective, LimitSample[] limits)
    {
        LimitSample[][] constraints = [.. limits.GroupBy(limit => limit.Name, (_, same) => same.ToArray())];
        var verdicts = constraints
            .Select(
                same => (same[0].Name, Excess: same.Any(part => part.Counts.Count > 0) ? OfRule(same) : OfLoss(same, constraints.Length)))
            .Where(verdict => !double.IsNaN(verdict.Excess.Seen)).OrderByDescending(verdict => verdict.Excess.Seen).ToList();
        string? broken = verdicts.Find(verdict => verdict.Excess.Least > RunResult.Tolerance).Name;
        return new(rows, objective, verdicts is [] ? 0 : verdicts[0].Excess.Seen, broken) { Limits = limits };
    }

    public static LimitSample[] Sample(CountedRule[] rules, RowMass[] tally) => Array.ConvertAll(rules, counted =>
        new LimitSample(counted.Rule.ToString(), counted.Rule.Limit, counted.Rule.Form)
        {
            Counts = [.. counted.Rates.SelectMany(rate =>
                rate.Shares(tally).Select(share => new GroupCount(rate.Group, share.Class, share.Hits, share.Misses)))],
        });

    /// <summary>The mean of a random half of some rows varies about their mean as that does about their population's.</summary>
    public static LimitSample[] Sample(RowFunctions functions, double[] weights, int blocks)
    {
        RandomSource random = new(0, 0);
        Source Half(Source source) => new(
            source.Table, [.. source.Rows.OrderBy(_ => random.NextDouble()).Take((source.Rows.Length + 1) / 2).Order()],
            source.Loss, source.Shares);
        double[] whole = functions.At(weights, blocks);
        double[][] halves = [.. Enumerable.Range(0, HalfSamples)
            .Select(_ => (functions with { Sources = Array.ConvertAll(functions.Sources, Half) }).At(weights, blocks))];
        return [.. functions.Constraints.Select((constraint, i) => new LimitSample(constraint.Name, constraint.Limit, RuleForm.AtMost)
        {
            Mean = whole[i + 1],
            Variance = halves.Average(half => Math.Pow(half[i + 1] - whole[i + 1], 2)),
        })];
    }

    /// <summary>The worst of many looks worse than it is, so the interval allows for how many constraints there are.</summary>
    private static (double Seen, double Least) OfLoss(LimitSample[] parts, int constraints)
    {
        LimitSample[] measured = Array.FindAll(parts, part => !double.IsNaN(part.Mean));
        double seen = (measured.Sum(part => part.Mean) / measured.Length) - parts[0].Limit;
        double error = Math.Sqrt(measured.Sum(part => part.Variance)) / measured.Length;
        return (seen, seen + (Normal.InvCDF(0, 1, Tail / constraints) * error));
    }

    /// <summary>
    /// Every rate is a mean of shares, as the balanced error is. So the summed counts are laid out as a tally of that, and get the
    /// interval that <c>evaluate</c> would show.
    /// </summary>
    private static (double Seen, double Least) OfRule(LimitSample[] parts)
    {
        RateTerm term = new(Array.Find(RateKind.All, kind => kind.AveragesClasses)!, [], new("", "", 0));
        List<RowMass> tally = [];
        List<GroupRate> rates = [];
        var counts = parts.SelectMany(part => part.Counts).Where(count => count.Hits.Rows + count.Misses.Rows > 0);
        foreach (var group in counts.GroupBy(count => count.Group))
        {
            List<(int, Outcome)> outcomes = [];
            foreach ((int label, var share) in group.GroupBy(count => count.Class).Index())
            {
                outcomes.AddRange((tally.Count, new(label, -1, label + 1)), (tally.Count + 1, new(label, -1, label)));
                tally.AddRange(RowMass.Sum(share.Select(count => count.Hits)), RowMass.Sum(share.Select(count => count.Misses)));
            }
            rates.Add(new(term, group.Key, outcomes));
        }

        Rule rule = new(parts[0].Form, term, parts[0].Limit);
        var pooled = RateEstimate.Of(new CountedRule(rule, [.. rates]), [.. tally]);
        return (rule.Violation(pooled.Value), rule.Violation(rule.IsFloor ? pooled.High : pooled.Low));
    }
}
