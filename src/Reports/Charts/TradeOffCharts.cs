using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms.Kinds;
using Sfls.Common;
using Sfls.Reports.Markup;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Ranking;

namespace Sfls.Reports.Charts;

/// <summary>The winners' objectives against a number of the problem that the campaign varies, such as kappa or a limit.</summary>
internal static class TradeOffCharts
{
    private const int MaxCharts = 6;

    private static readonly Measure[] Measures =
    [
        new("on training rows", problem => problem.BestRun?.Objective),
        new("on held-out rows", problem => problem.BestRun?.HeldOut?.Objective),
        new("on the folds' held-out rows", problem => problem.Ranking.FirstOrDefault(problem.IsWinner)?.Validation?.Objective),
    ];

    public static Html Draw(CampaignDesign design, IReadOnlyList<Standings> standings)
    {
        JsonObject[] settings = [.. design.Problems.Select(problem => ProblemLabels.Flatten(problem.Spec))];
        string[] varied = ProblemLabels.Differing(settings);
        var figures = varied.Select(key => Figure(key, [.. varied.Where(other => other != key)], settings, standings))
            .Where(figure => figure != Html.None).Take(MaxCharts).ToList();
        return figures is [] ? Html.None : Html.Of($"""<h2>Trade-off</h2><div class="figures">{figures}</div>""");
    }

    /// <summary>A curve joins problems that differ in this key alone, so unlike objectives are never set on one line.</summary>
    private static Html Figure(string key, string[] others, JsonObject[] settings, IReadOnlyList<Standings> standings)
    {
        var families = settings.Index().Where(problem => problem.Item[key]?.GetValueKind() == JsonValueKind.Number)
            .GroupBy(
                problem => string.Join(", ", others.Where(other =>
                    problem.Item.ContainsKey(other) && !other.StartsWith(ProblemSpec.HashesKey, StringComparison.Ordinal))
                    .Select(other => $"{other}={Json.Text(problem.Item[other])}")),
                problem => (Value: Json.Number(problem.Item[key]), Standings: standings[problem.Index]))
            .Where(family => family.Count() > 1).ToList();
        if (families is [])
        {
            return Html.None;
        }

        Measure[] measures =
            Array.FindAll(Measures, measure => measure == Measures[0] || standings.Any(problem => measure.Of(problem) is not null));
        var lines = families.SelectMany(family => measures.Select(measure => (Family: family, Measure: measure))).ToList();
        Curve[] curves =
        [
            .. lines.Zip(Pen.All, (line, pen) => new Curve(
                measures.Length > 1 ? $"{line.Family.Key} {line.Measure.Name}".Trim() : line.Family.Key, pen,
                line.Family.OrderBy(problem => problem.Value)
                    .Select(problem => new ChartPoint(problem.Value, line.Measure.Of(problem.Standings) ?? double.NaN, Mark.Marker)))),
        ];
        double[] missing =
            [.. curves.SelectMany(curve => curve.Points).Where(point => double.IsNaN(point.Y)).Select(point => point.X).Distinct()];
        Chart chart = new(key.Split('.')[0], "the winner's objective", curves) { Markers = 50 };
        return Html.Of($"""
            <div>{chart.Figure($"Objective against {key}", legend: curves.Length > 1)}
            {(missing is [] ? Html.None : HtmlTables.Remark($"No winner at {key} = {string.Join(", ", missing.Select(Text.Number))}."))}
            {HtmlTables.Shortened(curves.Length, lines.Count, "curves")}</div>
            """);
    }

    private sealed record Measure(string Name, Func<Standings, double?> Of);
}
