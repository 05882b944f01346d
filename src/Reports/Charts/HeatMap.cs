using System.Globalization;
using Sfls.Algorithms;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Markup;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Charts;

/// <summary>
/// A grid's tau against inner for each theta, as tables. Every cell says its score or why it has none, so the shading only adds to it.
/// </summary>
internal sealed class HeatMap
{
    private const int MaxRows = 8, MaxColumns = 6, MaxPanels = 6, Shades = 6;

    private readonly Standings standings;
    private readonly List<Contender> field;
    private readonly Bins taus, inners, thetas;
    private readonly double[] scores;

    private HeatMap(Standings standings, List<Contender> field)
    {
        (this.standings, this.field) = (standings, field);
        taus = new(field.Select(contender => Settings(contender).Tau), MaxRows);
        inners = new(field.Select(contender => (double?)Settings(contender).Inner), MaxColumns);
        thetas = new(field.Select(contender => Settings(contender).Theta), MaxPanels);
        scores = [.. field.Where(contender => contender.Unscored is null).Select(contender => contender.Score).Distinct().Order()];
    }

    public static Html Draw(Schedule schedule, Standings standings)
    {
        // Only the first rung is run by every configuration, so only there can all be compared.
        TrialRow[][] tuned =
            [.. standings.Ranking.Select(contender => contender.Seeds).Where(seeds => seeds[0].Settings.Tau is not null)];
        if (!tuned.DistinctBy(seeds => (seeds[0].Settings.Tau, seeds[0].Settings.Inner)).Skip(1).Any())
        {
            return Html.None;
        }

        HeatMap map = new(standings, TuningPolicy.Score(tuned, rung: 0));
        return Html.Of($"""
            <h3>Decrease in {Verdict.Describe(schedule.Rungs[0])}, by tau and inner</h3>
            <div class="figures">{map.Panels()}</div>
            {HtmlTables.Remark("Darker is better; ★ holds the winner. A cell shows its best configuration; † if another failed.")}
            """);
    }

    private static SolverSettings Settings(Contender contender) => contender.Seeds[0].Settings;

    private IEnumerable<Html> Panels() => field
        .GroupBy(contender => (Settings(contender).Method, Theta: Settings(contender).Theta is { } theta ? thetas.Of(theta) : -1))
        .OrderBy(panel => panel.Key).Select(panel =>
        {
            var cells =
                panel.ToLookup(contender => (taus.Of(Settings(contender).Tau ?? 0), inners.Of(Settings(contender).Inner ?? 0)));
            var rows = taus.Names.Select((tau, row) =>
                Html.Of($"""<tr><th scope="row">{tau}</th>{inners.Names
                    .Select((_, column) => DrawCell([.. cells[(row, column)]]))}</tr>"""));
            string title = panel.Key.Theta < 0 ? Text.Name(panel.Key.Method!) : $"theta = {thetas.Names[panel.Key.Theta]}";
            return Html.Of($"""
                <figure><table class="heat"><caption>{title}</caption>
                <tr><th>tau \ inner</th>{inners.Names.Select(inner => Html.Of($"<th scope=\"col\">{inner}</th>"))}</tr>
                {rows}</table></figure>
                """);
        });

    private Html DrawCell(Contender[] ranked)
    {
        if (Array.Find(ranked, contender => contender.Unscored is null) is not { } top)
        {
            string? reason = ranked is [var first, ..] ? Leaderboard.Reason(first) : null;
            return reason is not null ? Html.Of($"""<td class="{reason}">{reason}</td>""") : Html.Of($"<td></td>");
        }

        // By rank, since one wild score would make all the others look alike.
        int shade = (Shades - 1) * Array.BinarySearch(scores, top.Score) / Math.Max(1, scores.Length - 1);
        bool won = ranked.Any(standings.IsWinner);
        bool mixed = ranked.Any(contender => contender.Unscored is NoScore.Failed or NoScore.Diverged);
        string score = top.Score.ToString(Math.Abs(top.Score) is >= 1000 and < 1e6 ? "0" : "G3", CultureInfo.InvariantCulture);
        return Html.Of($"""<td class="shade{shade}{(won ? " winner" : "")}">{(won ? "★ " : "")}{score}{(mixed ? " †" : "")}</td>""");
    }

    /// <summary>An axis's distinct values, joined into runs where there are too many to show.</summary>
    private sealed class Bins
    {
        private readonly double[] tops;

        public Bins(IEnumerable<double?> values, int limit)
        {
            double[] sorted = [.. values.OfType<double>().Distinct().Order()];
            double[][] runs = [.. sorted.Chunk(Math.Max(1, (sorted.Length + limit - 1) / limit))];
            tops = [.. runs.Select(run => run[^1])];
            Names = [.. runs.Select(run => run is [var only] ? Text.Number(only) : $"{Short(run[0])}–{Short(run[^1])}")];
        }

        public string[] Names { get; }

        public int Of(double value) => Array.BinarySearch(tops, value) is var found && found < 0 ? ~found : found;

        private static string Short(double value) =>
            value >= 100 ? Text.Number(Math.Round(value)) : value.ToString("G3", CultureInfo.InvariantCulture);
    }
}
