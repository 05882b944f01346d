using System.Globalization;
using Sfls.Algorithms;
using Sfls.Reports.Charts;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Paper;

internal sealed record Finding(string Claim, string Problem, string Measured, string Agrees);

/// <summary>The paper's claims, each measured on each problem over all its seeds, and judged by a fixed rule.</summary>
internal static class Claims
{
    /// <summary>"Often" is at least this share of the iterates.</summary>
    private const double Often = 0.1;

    /// <summary>"Far more" is at least this many times.</summary>
    private const double FarMore = 3;

    public static readonly Column<Finding>[] Columns =
    [
        new("claim", finding => finding.Claim), new("problem", finding => finding.Problem),
        new("measured", finding => finding.Measured), new("agrees", finding => finding.Agrees),
    ];

    public static IEnumerable<Finding> Judge(IReadOnlyList<Panel> panels)
    {
        (string Claim, Func<Panel, (string, string)?> Test)[] claims =
        [
            ("SFLS stays feasible", panel => StaysFeasible(Of(panel, Method.Sfls))),
            ("YNW is often infeasible", YnwIsOftenInfeasible),
            ("YNW can lie below f*", YnwLiesBelowTheOptimum),
            ("DFLS stays feasible", panel => StaysFeasible(Of(panel, Method.Dfls))),
            ("DFLS needs far more passes", DflsNeedsMorePasses),
            ("SFLS cuts the gap faster than YNW", SflsIsFaster),
        ];
        return
            from claim in claims
            from panel in panels
            let found = claim.Test(panel)
            where found is not null
            select new Finding(claim.Claim, panel.Title, found.Value.Item1, found.Value.Item2);
    }

    private static Trace[] Of(Panel panel, Method method) =>
        [.. panel.Traces.Where(trace => trace.Method == method && trace.OuterIterates.Count > 0)];

    /// <summary>DFLS finishes few outer iterations, so it is held to the point that it keeps after every step.</summary>
    private static PathPoint[] Iterates(Trace[] traces) =>
        [.. traces.SelectMany(trace => trace.Method == Method.Dfls ? trace.Result.Path : trace.OuterIterates)];

    private static string Short(double? value) =>
        value?.ToString(Math.Abs(value.Value) >= 100 ? "0" : "G3", CultureInfo.InvariantCulture) ?? "";

    private static string YesOrNo(bool agrees) => agrees ? "yes" : "no";

    private static (string Text, double Share) Infeasible(Trace[] traces)
    {
        PathPoint[] iterates = Iterates(traces);
        int infeasible = iterates.Count(PathCharts.IsInfeasible);
        return (
            $"{infeasible} of {iterates.Length} iterates infeasible; worst violation {Short(iterates.Max(point => point.MaxViolation))}",
            (double)infeasible / iterates.Length);
    }

    private static (string, string)? StaysFeasible(Trace[] traces) =>
        traces is [] ? null
        : Infeasible(traces) is var (text, share) && share == 0 ? (text, "yes")
        : (text, share < Often ? "mostly" : "no");

    private static (string, string)? YnwIsOftenInfeasible(Panel panel) =>
        Of(panel, Method.Ynw) is [_, ..] traces && Infeasible(traces) is var (text, share) ? (text, YesOrNo(share >= Often)) : null;

    /// <summary>Only a point below the proved bound is surely below f*.</summary>
    private static (string, string)? YnwLiesBelowTheOptimum(Panel panel)
    {
        PathPoint[] iterates = Iterates(Of(panel, Method.Ynw));
        int below = iterates.Count(point => point.Objective < (panel.LongRun.LowerBound ?? panel.Optimum));
        return iterates is [] ? null
            : ($"{below} of {iterates.Length} below; least gap {Short(iterates.Min(point => point.Objective) - panel.Optimum)}",
                YesOrNo(below > 0));
    }

    private static (string, string)? DflsNeedsMorePasses(Panel panel)
    {
        if ((Of(panel, Method.Dfls), Of(panel, Method.Sfls)) is not ([{ Result: var dfls }, ..], [_, ..] sfls))
        {
            return null;
        }

        double?[] reached =
        [
            .. sfls.Select(trace => trace.OuterIterates.FirstOrDefault(point =>
                !PathCharts.IsInfeasible(point) && point.Objective <= dfls.Objective)?.Passes),
        ];
        string text = $"DFLS: gap {Short(dfls.Objective - panel.Optimum)} in {Short(dfls.Passes)} passes; SFLS ";
        return reached.Contains(null)
            ? ($"{text}missed that on {reached.Count(passes => passes is null)} of {sfls.Length} seeds", "no")
            : ($"{text}matched it in at most {Short(reached.Max())}", YesOrNo(dfls.Passes >= FarMore * reached.Max()));
    }

    /// <summary>The paper claims this only where there are no data passes to compare.</summary>
    private static (string, string)? SflsIsFaster(Panel panel)
    {
        double?[] LastGaps(Method method) => [.. Of(panel, method).Select(trace => trace.OuterIterates[^1].Objective - panel.Optimum)];
        return panel.LongRun.Passes is null && (LastGaps(Method.Sfls), LastGaps(Method.Ynw)) is ([_, ..] sfls, [_, ..] ynw)
            ? ($"from {Short(panel.LongRun.StartObjective - panel.Optimum)} to {Span(sfls)}; YNW to {Span(ynw)}",
                YesOrNo(sfls.Max() < ynw.Min()))
            : null;
    }

    private static string Span(double?[] values) => string.Join("–", new[] { Short(values.Min()), Short(values.Max()) }.Distinct());
}
