using Sfls.Algorithms.Models;
using Sfls.Reports.Markup;

namespace Sfls.Reports.Charts;

/// <summary>A classifier's trade-off as its user meets it: the counted error against the counted rate that is limited.</summary>
internal static class RateCharts
{
    private const int MostCharts = 4;

    /// <param name="winners">For each problem: what tells it apart other than its limits, and its winner's evaluations.</param>
    public static Html Draw(IEnumerable<(string Family, List<Evaluation> Parts)> winners)
    {
        var points =
            from winner in winners
            from part in winner.Parts.Where(part => part.Role != RowRole.Objective)
            from pair in Pairs(part)
            select (Caption: $"{pair.Error.Name} against {pair.Rate.Name}", Line: LineName(winner.Family, part.Role), pair.Rate,
                pair.Error);
        List<Html> figures = [];
        foreach (var chart in points.GroupBy(point => point.Caption)
            .Where(chart => chart.CountBy(point => point.Line).Any(line => line.Value > 1)))
        {
            Curve[] curves = [.. chart.GroupBy(point => point.Line).Zip(Pen.All, (line, pen) => new Curve(line.Key, pen, line
                .OrderBy(point => point.Rate.Value).Select(point => new ChartPoint(point.Rate.Value, point.Error.Value, Mark.Marker)
                {
                    Intervals = (point.Rate.Low, point.Rate.High, point.Error.Low, point.Error.High),
                })))];
            figures.Add(new Chart("the rate that is limited", "error", curves) { Markers = 50 }.Figure(chart.Key, legend: true));
        }

        return figures is [] ? Html.None : Html.Of($"""
            <h2>Trade-off</h2><div class="figures">{figures.Take(MostCharts)}</div>
            {HtmlTables.Remark("Each point is the winner under one limit. Rates are counted from its decisions, with 95% intervals.")}
            """);
    }

    private static string LineName(string family, RowRole role) =>
        $"{family} on {(role == RowRole.HeldOut ? "held-out" : "training")} rows".Trim();

    private static IEnumerable<(RateEstimate Rate, RateEstimate Error)> Pairs(Evaluation part)
    {
        if (part.Report is { } report)
        {
            return report.Rules.Select(rule => (rule.Whole with { Name = Unlimited(rule.Whole.Name) }, report.Minimised));
        }

        return part.Classifiers.Select(way => (Limited(way), new RateEstimate(
            part.Classifiers.Length > 1 ? $"The {way.Name} classifier's error" : "error",
            1 - way.Accuracy.Value, 1 - way.Accuracy.High, 1 - way.Accuracy.Low, way.Accuracy.Rows)));

        RateEstimate Limited(Decisions way) => way.PositiveRates is []
            ? Worst(way.ClassErrors)
            : part.ComparesTruePositives ? Ratio("true-positive", way.TruePositiveRates) : Ratio("positive", way.PositiveRates);
    }

    /// <summary>A rule's text ends with its comparison and its limit, which differs from point to point.</summary>
    private static string Unlimited(string rule) => rule.LastIndexOfAny(['<', '>']) is > 0 and var end ? rule[..end].TrimEnd() : rule;

    private static RateEstimate Worst(Rate[] errors) => errors.Where(rate => rate.Rows > 0).MaxBy(rate => rate.Value) is { } worst
        ? new("the worst class's error", worst.Value, worst.Low, worst.High, worst.Rows)
        : new("the worst class's error", double.NaN, 0, 1, 0);

    /// <summary>The interval joins the ends of the groups' own, so it errs on the wide side.</summary>
    private static RateEstimate Ratio(string what, Rate[] groups)
    {
        Rate[] seen = Array.FindAll(groups, rate => rate.Rows > 0);
        double Extreme(Func<Rate, double> low, Func<Rate, double> high) =>
            seen is [] ? double.NaN : Math.Min(1, seen.Min(low) / seen.Max(high));
        return new(
            $"the ratio of {what} rates", Extreme(rate => rate.Value, rate => rate.Value),
            Extreme(rate => rate.Low, rate => rate.High), Extreme(rate => rate.High, rate => rate.Low), seen.Sum(rate => rate.Rows));
    }
}
