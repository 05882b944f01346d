using Sfls.Algorithms;
using Sfls.Reports.Charts;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Paper;

/// <summary>A figure in the paper's arrangement: a column for each problem, the gap above and the worst violation below.</summary>
internal sealed record PaperFigure(int Number, string Title, IReadOnlyList<Panel> Panels)
{
    private const int TitleHeight = 100, LegendItemWidth = 56, LetterWidth = 9;

    private static readonly (string Kind, string Title)[] Subjects =
        [("inventory", "perishable inventory"), ("neyman-pearson", "Neyman-Pearson classification"),
            ("fairness", "fair classification")];

    /// <summary>The figures that have a panel. A host program's own kinds come after the paper's three.</summary>
    public static IEnumerable<PaperFigure> Arrange(IReadOnlyList<Panel> panels) =>
        Subjects.UnionBy(panels.Select(panel => (panel.Kind, Title: panel.Kind)), subject => subject.Kind)
            .Select((subject, i) => new PaperFigure(i + 1, subject.Title, [.. panels.Where(panel => panel.Kind == subject.Kind)]))
            .Where(figure => figure.Panels.Count > 0);

    public string Svg()
    {
        string[] names = [.. Panels.SelectMany(panel => panel.Drawn).Select(trace => trace.Name).Distinct()];
        Pen PenOf(string name) => Pen.All[Array.IndexOf(names, name) % Pen.All.Length];
        int width = Chart.Width * Math.Max(2, Panels.Count), height = TitleHeight + 2 * Chart.Height;
        var legend = names.Select((name, i) =>
        {
            int left = 12 + names.Take(i).Sum(before => LegendItemWidth + LetterWidth * before.Length);
            return Html.Of($"""<g transform="translate({left},36)">{PenOf(name).Swatch}<text x="40" y="11">{name}</text></g>""");
        });
        return Html.Of($"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"
                 font-family="Helvetica, Arial, sans-serif" font-size="14">
            <rect width="100%" height="100%" fill="#fff"/>
            <text x="12" y="22"><tspan font-weight="bold">Figure {Number}: {Title}.</tspan>
              Markers are outer iterates, thinned; × marks an infeasible one.</text>
            {legend}
            {Panels.Select((panel, i) => DrawColumn(panel, i, PenOf))}
            </svg>

            """).Markup;
    }

    /// <summary>Every checked point of every seed, with nothing thinned.</summary>
    public void WriteCsv(TextWriter output)
    {
        Column<(Panel Panel, Trace Trace, PathPoint Point, bool Outer)>[] columns =
        [
            new("problem", row => row.Panel.Title),
            new("method", row => row.Trace.Name),
            new("seed", row => (double?)row.Trace.Result.Solver.Seed),
            new("outer", row => (double)row.Point.Outer),
            new("is_outer_iterate", row => row.Outer),
            new("steps", row => (double)row.Point.Steps),
            new("passes", row => Cell.Of(row.Point.Passes)),
            new("objective", row => Cell.Of(row.Point.Objective)),
            new("gap", row => Cell.Of(row.Point.Objective - row.Panel.Optimum)),
            new("max_violation", row => Cell.Of(row.Point.MaxViolation)),
            new("f_star", row => Cell.Of(row.Panel.Optimum)),
            new("f_star_lower_bound", row => Cell.Of(row.Panel.LongRun.LowerBound)),
        ];
        Export.Csv(output, columns, Panels.SelectMany(panel => panel.Traces.SelectMany(trace =>
            Points(trace).Select(point => (panel, trace, point.Point, point.Outer)))));
    }

    private static IEnumerable<(PathPoint Point, bool Outer)> Points(Trace trace)
    {
        HashSet<long> outer = [.. trace.OuterIterates.Select(point => point.Steps)];
        return PathCharts.Checked(trace.Result).Select(point => (point, outer.Contains(point.Steps)));
    }

    private static Html DrawColumn(Panel panel, int index, Func<string, Pen> penOf)
    {
        Html Draw(string title, Func<PathPoint, double?> height) => new Chart(PathCharts.Unit(panel.LongRun), title,
        [
            .. panel.Drawn.Select(trace => new Curve(trace.Name, penOf(trace.Name), Points(trace).Select(at => new ChartPoint(
                PathCharts.Work(at.Point),
                height(at.Point) ?? double.NaN,
                !at.Outer ? Mark.None : PathCharts.IsInfeasible(at.Point) ? Mark.Cross : Mark.Marker)))),
        ])
        { ZeroLine = true, Markers = 50 }.Shapes();

        return Html.Of($"""
            <g transform="translate({index * Chart.Width},{TitleHeight})">
            <text x="230" y="-24" text-anchor="middle" font-weight="bold">{panel.Title}</text>
            <text x="230" y="-6" text-anchor="middle" font-size="12">{panel.OptimumText}</text>
            {Draw("gap: objective − f*", point => point.Objective - panel.Optimum)}
            <g transform="translate(0,{Chart.Height})">{Draw("worst violation", point => point.MaxViolation)}</g>
            </g>

            """);
    }
}
