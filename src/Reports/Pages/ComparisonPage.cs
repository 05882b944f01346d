using System.Text.Json.Nodes;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Charts;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Pages;

/// <summary>Two campaigns side by side: how they were defined, and what each found for the problems that they share.</summary>
internal sealed class ComparisonPage(CampaignView first, CampaignView second, bool live)
{
    private const int ProblemsDrawn = 6, DifferencesShown = 40;

    private readonly IReadOnlyList<Standings> firstRanks = first.Rank(), secondRanks = second.Rank();

    public string Render()
    {
        var seconds = second.Design.Problems.Index().ToLookup(problem => Identity(problem.Item), problem => problem.Index);
        (int, int)[] shared = [.. first.Design.Problems.Index()
            .SelectMany(problem => seconds[Identity(problem.Item)].Select(other => (problem.Index, other)))];
        Html problems = shared is []
            ? Html.Of($"""
                {HtmlTables.Warning("These campaigns have no problem in common, so their objectives may not measure the same thing.")}
                {Problem(0, 0, comparable: false)}
                """)
            : Html.Join(shared.Take(ProblemsDrawn).Select(pair => Problem(pair.Item1, pair.Item2, comparable: true)));
        Html body = Html.Of($"""
            <h1>{Link(first)} beside {Link(second)}</h1>
            {Table([Fact("state", campaign => Text.Name(campaign.State)), Fact("trials", campaign => (double)campaign.Rows.Count),
                Fact("workers' time", campaign => Durations.Rough(campaign.Rows.Sum(row => row.Latest?.Seconds ?? 0))), .. Differences()])}
            {problems}
            {HtmlTables.Shortened(ProblemsDrawn, shared.Length, "shared problems")}
            """);
        bool changing = first.State == CampaignState.Running || second.State == CampaignState.Running;
        return Layout.Document($"{first.Name} beside {second.Name}", body, live, changing);
    }

    private static string Identity(CampaignProblem problem) => problem.Identity ?? problem.Spec.ToJsonString();

    private Html Link(CampaignView campaign) =>
        live ? PageRequest.Link(new PageRequest(campaign.Name, live).Url, campaign.Name) : Html.Of($"{campaign.Name}");

    private Line Fact(string name, Func<CampaignView, object?> value) => new(name, value(first), value(second));

    private IEnumerable<Line> Differences()
    {
        (JsonObject one, JsonObject other) =
            (ProblemLabels.Flatten(first.Design.Definition), ProblemLabels.Flatten(second.Design.Definition));
        return ProblemLabels.Differing([one, other]).Where(key => key != "name").Take(DifferencesShown)
            .Select(key => new Line(key, Cell.Of(one[key]), Cell.Of(other[key])));
    }

    private Html Problem(int one, int other, bool comparable)
    {
        (TrialRow? left, TrialRow? right) = (BestText.Leader(firstRanks[one]), BestText.Leader(secondRanks[other]));
        Line Of(string name, Func<TrialRow, object?> value) =>
            new(name, left is null ? null : value(left), right is null ? null : value(right));
        Line[] lines =
        [
            new("best trial", left?.Id ?? "none", right?.Id ?? "none"),
            Of("objective", row => Cell.Of(row.Latest?.Objective)),
            Of("violation", row => Cell.Of(row.Latest?.MaxViolation)),
            Of("lower bound", row => Cell.Of(row.Latest?.LowerBound)),
            Of("held-out objective", row => Cell.Of(row.Latest?.HeldOut?.Objective)),
            Of("held-out violation", row => Cell.Of(row.Latest?.HeldOut?.MaxViolation)),
            Of("steps", row => (double?)row.Latest?.Steps),
            .. SolverColumns.All.Select(column => Of(column.Name, column.Value)),
        ];
        bool drawn = comparable && firstRanks[one].HasFolds == secondRanks[other].HasFolds;
        return Html.Of($"""
            <h2>{(comparable ? first.Design.Problems[one].Label : "The first problem of each")}</h2>
            <div class="figures">{Table([.. lines.Where(line => (line.First ?? line.Second) is not null)])}
            {(drawn ? TimeCharts.BestSoFar([(first.Name, firstRanks[one]), (second.Name, secondRanks[other])]) : Html.None)}</div>
            """);
    }

    private Html Table(Line[] lines) => HtmlTables.Draw<Line>(
        [new("", line => line.Name), new(first.Name, line => Cell.Show(line.First)), new(second.Name, line => Cell.Show(line.Second))],
            lines);

    private sealed record Line(string Name, object? First, object? Second);
}
