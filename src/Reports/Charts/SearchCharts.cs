using Sfls.Reports.Campaigns;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;

namespace Sfls.Reports.Charts;

/// <summary>A sampled search: the score against each parameter, all of them together, and how much each matters.</summary>
internal static class SearchCharts
{
    private const int FewestForImportance = 10;
    private const double Width = 840, Top = 44, Bottom = 250, Unscored = 290, Margin = 70;

    public static Html Draw(Schedule schedule, Standings standings)
    {
        SearchPoints points = new(standings);
        int drawn = points.Score.Places.Length;
        return drawn < 2 ? Html.None : Html.Of($"""
            <h3>The search, after {Verdict.Describe(schedule.Rungs[0])}</h3>
            <div class="figures">{points.Axes.Select(axis => Scatter(axis, points.Score))}</div>
            {HtmlTables.Remark("The square is the best point. Crosses, at the worse edge, are points that were infeasible or failed.")}
            {(points.Axes.Length > 1 ? ParallelCoordinates(points) : Html.None)}
            {(points.Count >= FewestForImportance ? Importances(points) : Html.None)}
            {HtmlTables.Shortened(drawn, points.Count, "points: the best, and an even sample of the rest")}
            """);
    }

    private static Html Scatter(SearchAxis axis, SearchAxis score)
    {
        double[] scores = [.. score.Places.Where(double.IsFinite).DefaultIfEmpty()];
        double edge = scores[^1] + (0.08 * (scores[^1] - scores[0]));
        ChartPoint[] points =
            [.. axis.Places.Zip(score.Places, (x, y) => double.IsNaN(y) ? new ChartPoint(x, edge, Mark.Cross) : new(x, y, Mark.Marker))];
        Curve[] curves =
        [
            new("best", Pen.All[1], points.Take(1).Where(point => point.Mark == Mark.Marker)) { Joined = false },
            new("", Pen.All[0], points) { Joined = false },
        ];
        string key = string.Join(", ", axis.Choices.Select((choice, i) => $"{i + 1} is {choice}"));
        Chart chart = new(axis.IsLog ? "log scale" : "", score.Name, curves) { LogX = axis.IsLog };
        return Html.Of($"<div>{chart.Figure($"{score.Name} against {axis.Name}")}{(key == "" ? Html.None : HtmlTables.Remark(key))}</div>");
    }

    private static Html ParallelCoordinates(SearchPoints points)
    {
        SearchAxis[] axes = [.. points.Axes, points.Score];
        (double Low, double High)[] ranges = [.. axes.Select(axis => axis.Places.Where(double.IsFinite).DefaultIfEmpty(1))
            .Select(places => (places.Min(), places.Max()))];
        int count = points.Score.Places.Length;
        double X(int axis) => Math.Round(Margin + (axis * (Width - (2 * Margin)) / (axes.Length - 1)));
        double Y(int axis, double place) => Math.Round(double.IsNaN(place) ? Unscored : double.Lerp(
            Bottom, Top, ranges[axis].High > ranges[axis].Low ? (place - ranges[axis].Low) / (ranges[axis].High - ranges[axis].Low) : 0.5));
        string Class(int point) =>
            double.IsNaN(points.Score.Places[point]) ? "lost" : point == 0 ? "best" : point <= count / 5 ? "good" : "";

        var lines = Enumerable.Range(0, count).Reverse().Select(point => Html.Of(
            $"""<polyline class="{Class(point)}" points="{axes.Select((axis, i) => Html.Of($"{X(i)},{Y(i, axis.Places[point])} "))}"/>"""));
        var rulers = axes.Select((axis, i) => Html.Of($"""
            <path d="M{X(i)},{Top}V{Bottom}"/><text x="{X(i)}" y="16" font-weight="600">{axis.Name}</text>
            <text x="{X(i)}" y="{Top - 7}">{axis.Show(ranges[i].High)}</text>
            <text x="{X(i)}" y="{Bottom + 16}">{axis.Show(ranges[i].Low)}</text>
            {(axis.Places.Any(double.IsNaN) ? Html.Of($"<text x=\"{X(i)}\" y=\"{Unscored + 16}\">none</text>") : Html.None)}
            """));
        return Html.Of($"""
            <figure class="parallel"><figcaption>Parallel coordinates</figcaption>
            <svg role="img" aria-label="Parallel coordinates" viewBox="0 0 {Width} {Unscored + 24}">{lines}{rulers}</svg></figure>
            {HtmlTables.Remark("A line for each point: thick for the best, blue for the best fifth, and dashed where it has no score.")}
            """);
    }

    private static Html Importances(SearchPoints points)
    {
        Column<(SearchAxis Axis, double Share)>[] columns =
        [
            new("parameter", each => each.Axis.Name),
            new("importance", each => Html.Of($"""<meter value="{each.Share}"></meter> {Math.Round(100 * each.Share)}%""")),
        ];
        return Html.Of($"""
            <h3>Importance</h3>
            {HtmlTables.Draw(columns, [.. points.Axes.Zip(points.Importances).OrderByDescending(each => each.Second)])}
            {HtmlTables.Remark("The share of the spread in rank that a parameter explains by itself, within the ranges tried.")}
            """);
    }
}
