using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Charts;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;
using Sfls.Storage.Formats;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Pages;

/// <summary>Reads a trial's result under a budget, or gives null.</summary>
internal delegate Task<StoredResult?> ResultSource(string trial, Budget budget);

/// <summary>One campaign, as the report file and the live page both show it. Its size does not grow with the trials.</summary>
internal sealed class CampaignPage(CampaignView campaign, ResultSource results, PageRequest request)
{
    private const int ProblemsDrawn = 4, CurvesDrawn = 5, FailuresShown = 20, MostTradeOffPoints = 40;

    private readonly IReadOnlyList<Standings> standings = campaign.Rank();
    private readonly Schedule schedule = campaign.Design.Schedule;

    /// <summary>The work under way, if anyone could tell.</summary>
    public LiveView? Live { get; init; }

    public TrialModels? Models { get; init; }

    public async Task<string> RenderAsync()
    {
        if (request.Problem < 1 || request.Problem > standings.Count)
        {
            throw new InputException($"The problems of '{campaign.Name}' are numbered from 1 to {standings.Count}.");
        }

        // A live page can link to each problem, so it draws one at a time.
        int[] drawn = request.Problem is { } chosen
            ? [chosen - 1]
            : [.. Enumerable.Range(0, Math.Min(standings.Count, request.Live ? 1 : ProblemsDrawn))];
        List<Html> parts =
        [
            Heading(),
            campaign.State == CampaignState.Completed ? Html.None : WorkSection.Draw(campaign, Live ?? new([], []), request),
            Failures(), Winners(drawn.Length), await TradeOffAsync(),
        ];
        foreach (int problem in drawn)
        {
            parts.Add(await ProblemAsync(problem));
        }

        return Layout.Document(campaign.Name, Html.Join(parts.Select(part => Layout.Section(part))), request.Live,
            changing: campaign.State != CampaignState.Completed);
    }

    private Html Heading()
    {
        string left = campaign.State == CampaignState.Running && (Live?.SecondsLeft ?? TimeLeft.Estimate(campaign)) is { } seconds
            ? $" About {Durations.Rough(seconds)} left."
            : "";
        string budgets = string.Join(", then ", schedule.Rungs.Select(Verdict.Describe));
        int ended = campaign.Rows.Count - campaign.Count(TrialState.Pending) - campaign.Count(TrialState.Running);
        Html tools = Html.Of($"""<div class="tools"><progress value="{ended}" max="{campaign.Rows.Count}"></progress>{Buttons()}</div>""");
        return Html.Of($"""
            <h1>{campaign.Name}</h1>
            <p>The campaign is {Text.Name(campaign.State)}.{left} {StatusText.Tally(campaign)} Budget: {budgets}.</p>
            {(campaign.State == CampaignState.Completed ? Html.None : tools)}
            """);
    }

    private Html Buttons()
    {
        PageRequest whole = new(campaign.Name, request.Live);
        return !request.Live || campaign.State == CampaignState.Cancelled ? Html.None : Html.Join(
            campaign.State == CampaignState.Running ? PageRequest.Button(whole.At("pause"), "Pause") : PageRequest.Button(
                whole.At("resume"), "Resume"),
            PageRequest.Button(whole.At("cancel"), "Cancel", "Cancel the campaign? It keeps its results, and 'sfls sweep' reopens it."));
    }

    private async Task<Html> TradeOffAsync()
    {
        List<(string, List<Evaluation>)> winners = [];
        if (Models is not null && standings.Count > 1 && new WinnersTable(campaign, standings) is { IsTradeOff: true } table)
        {
            int stride = (standings.Count + MostTradeOffPoints - 1) / MostTradeOffPoints;
            foreach (int problem in table.Sorted.Where((_, i) => i % stride == 0))
            {
                winners.AddRange(campaign.Answer(
                    standings[problem]) is { } row ? [(table.Family(problem), await Models.EvaluateAsync(campaign, row))] : []);
            }
        }

        return RateCharts.Draw(winners) is var rates && rates != Html.None ? rates : TradeOffCharts.Draw(campaign.Design, standings);
    }

    private Html Failures()
    {
        var errors = campaign.Rows.Where(row => row.Error is not null).GroupBy(row => row.Error).ToList();
        Column<IGrouping<string?, TrialRow>>[] columns =
            [new("trials", same => (double)same.Count()),
                new("first", same => request.TrialLink(same.First().Id)), new("error", same => same.Key)];
        return errors is [] ? Html.None : Html.Of($"""
            <h2>Failures</h2>{HtmlTables.Draw(columns, [.. errors.Take(FailuresShown)])}
            {HtmlTables.Shortened(FailuresShown, errors.Count, "errors")}
            """);
    }

    private Html Winners(int drawn)
    {
        if (standings.Count == 1)
        {
            return Html.None;
        }

        WinnersTable table = new(campaign, standings);
        Column<int>[] columns =
        [
            new("#", i => i + 1.0),
            new("problem", i => request.Live
                ? PageRequest.Link((new PageRequest(campaign.Name, true) with { Problem = i + 1 }).Url + "#problem", Label(i))
                : Label(i)),
            .. table.Outcome().Select(column => column.Name == "trial"
                ? column with { Value = i => column.Value(i) is string id ? request.TrialLink(id) : null }
                : column),
        ];
        return Html.Of($"""
            <h2>The winner of each problem</h2>{HtmlTables.Draw(columns, [.. Enumerable.Range(0, standings.Count)])}
            {(request.Live ? Html.None : HtmlTables.Shortened(drawn, standings.Count, "problems in detail; --problem N draws others"))}
            """);
    }

    private string Label(int problem) => campaign.Design.Problems[problem].Label;

    private async Task<Html> ProblemAsync(int problem)
    {
        Standings ranked = standings[problem];
        Verdict verdict = new(campaign, ranked);
        Leaderboard board = new(schedule, ranked);
        Html detail = ranked.Best is { } best
            ? Html.Of($"<h2>The winner in detail</h2>{await TrialSection.DrawAsync(campaign, best, results, request, Models)}")
            : Html.None;
        return Html.Of($"""
            <h2{Anchor("problem")}>{Label(problem)}</h2>
            <section><div class="verdict">{verdict.Sentences().Select(sentence => Html.Of($"<p>{sentence}</p>"))}</div>
            {verdict.Advice().Select(HtmlTables.Warning)}</section>
            <h3{Anchor("board")}>Leaderboard</h3>
            {LeaderboardTable.Draw(board, request with { Problem = problem + 1 })}
            <div class="figures">{(board.Placings.Count > 1 ? TimeCharts.BestSoFar([("", ranked)]) : Html.None)}</div>
            {Layout.Section(await LeadersAsync(board))}
            {Layout.Section(Landscape(ranked))}
            {detail}
            """);
    }

    private Html Landscape(Standings ranked) =>
        campaign.Design.IsSampled ? SearchCharts.Draw(schedule, ranked) : ranked.HasFolds ? Html.None : HeatMap.Draw(schedule, ranked);

    /// <summary>Only a live page, which draws one problem, has links to places within it.</summary>
    private Html Anchor(string id) => request.Live ? Html.Of($" id=\"{id}\"") : Html.None;

    /// <summary>The best few, each as far as the rung at which it competed.</summary>
    private async Task<Html> LeadersAsync(Leaderboard board)
    {
        List<(string, RunResult)> runs = [];
        foreach (Placing placing in board.Placings.Where(placing => placing.Row.Results.Count > 0).Take(CurvesDrawn))
        {
            TrialRow row = placing.Contender.HasFolds ? placing.Contender.Seeds[0] : placing.Row;
            int rung = Math.Min(placing.Contender.Rung, row.Results.Count - 1);
            if (rung >= 0 && await results(row.Id, row.ResultBudget(schedule, rung)) is { } stored)
            {
                runs.Add(($"{placing.Rank}. {SolverColumns.Describe(board.Settings, placing.Row)}", stored.Run));
            }
        }

        string when = (schedule.IsTuned ? " during tuning" : "") + (standings[0].HasFolds ? ", on their first fold's training rows" : "");
        return runs is [] || (board.Placings is [{ Note: Leaderboard.WinnerNote }])
            ? Html.None
            : Html.Of($"<h3>The leaders{when}</h3>{PathCharts.Progress(runs)}");
    }
}
