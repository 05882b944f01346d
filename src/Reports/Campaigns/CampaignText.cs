using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Reports.Runs;
using Sfls.Reports.Tables;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Formats;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>A campaign's outcome in lines for people: a leaderboard and a verdict for each problem.</summary>
internal static class CampaignText
{
    private const int PlacingsShown = 10, ErrorsShown = 5;

    /// <summary>Detail takes a moment and many lines, so a campaign of more problems leaves it to <c>results --trial</c>.</summary>
    private const int ProblemsDetailed = 5;

    /// <summary>Up to this many rows, reading the data again to count a winner's decisions takes no time to speak of.</summary>
    private const int RowsCounted = 100_000;

    public static async Task<List<string>> LinesAsync(
        CampaignView campaign, IReadOnlyList<Standings> standings, CampaignReader reader, ProblemKinds kinds)
    {
        List<string> lines = [$"{campaign.Name} is {Text.Name(campaign.State)}. {StatusText.Tally(campaign)}"];
        if (new WinnersTable(campaign, standings) is { IsTradeOff: true } table)
        {
            return [.. lines, "", .. TradeOff(campaign, table), .. Failures(campaign)];
        }

        foreach ((CampaignProblem problem, Standings ranked) in campaign.Design.Problems.Zip(standings))
        {
            lines.AddRange(["", problem.Label, .. Board(campaign, ranked), "", .. new Verdict(campaign, ranked).Sentences()]);
            lines.AddRange(standings.Count <= ProblemsDetailed ? await DetailAsync(campaign, ranked, reader, kinds) : []);
        }
        return [.. lines, .. Failures(campaign)];
    }

    public static IEnumerable<string> TrialHeading(StoredTrial trial, StoredResult? stored) =>
    [
        $"Trial {trial.Row.Id} of {trial.Campaign.Name} is {Text.Name(trial.Row.State)}.",
        $"Problem: {HeldOutText.Label(trial.Campaign.Design, trial.Row)}",
        $"Solver: {SolverColumns.Describe(SolverColumns.All, trial.Row)}",
        .. stored is null ? [] : new[] { $"Run to {Verdict.Describe(trial.Budget)} by sfls {stored.Version}." },
        .. stored is { IsPruned: true } ? ["It was pruned: its numbers are kept, and its weights are not."] : Array.Empty<string>(),
        .. Errors(trial.Row),
        .. trial.Row.Latest?.HeldOut is { } score
            ? [HeldOutText.Describe(score), "Below, 'feasible' speaks of the training rows."]
            : Array.Empty<string>(),
    ];

    /// <summary>A trial's failed attempts, oldest first. Only the last can still be its trouble.</summary>
    public static IEnumerable<string> Errors(TrialRow row) => row.Errors.Select((error, i) =>
        i < row.Errors.Count - 1 || row.State is not (TrialState.Failed or TrialState.Skipped)
            ? $"Earlier error, since retried: {error}"
            : $"Error: {error}");

    public static IEnumerable<string> Advice(CampaignView campaign, IReadOnlyList<Standings> standings) =>
        standings.SelectMany((problem, i) => new Verdict(campaign, problem).Advice()
            .Select(advice => standings.Count == 1 ? advice : $"{campaign.Design.Problems[i].Label}: {advice}"));

    /// <summary>The violated constraints of the nearest miss, or what the kind has to say of the winner.</summary>
    private static async Task<IEnumerable<string>> DetailAsync(
        CampaignView campaign, Standings standings, CampaignReader reader, ProblemKinds kinds)
    {
        if (standings is { Decided: true, Best: null, Ranking: [{ Unscored: NoScore.Infeasible } nearest, ..] })
        {
            TrialRow row = nearest.Seeds.Where(seed => seed.Results.Count > 0).MinBy(seed => seed.Results[^1].MaxViolation)!;
            RunResult run = (await new StoredTrial(reader, campaign, row).ResultAsync()).Run;
            return [$"The nearest was trial {row.Id}:", .. ResultText.Describe(run)];
        }

        if (standings.Best is not { } best)
        {
            return [];
        }

        StoredTrial winner = new(reader, campaign, best);
        if (await winner.ResultAsync() is not { IsPruned: false, Run: var answer })
        {
            return [];
        }

        ProblemSpec? spec = winner.KnownSpec(kinds);
        bool isCounted = spec is { TrainsClassifier: true } && campaign.Design.Problems[best.Problem].Traits?.RowsPerPass <= RowsCounted;
        return
        [
            .. ResultText.Answer(answer).SkipLast(1), .. spec?.FindingsOf(answer)?.Notes ?? [],
            .. isCounted ? RealRates(spec!, winner.Build(kinds), answer) : [],
        ];
    }

    /// <summary>What a loss does not tell: how often the model is right.</summary>
    private static IEnumerable<string> RealRates(ProblemSpec spec, Problem problem, RunResult answer)
    {
        Classifier classifier = spec.ClassifierOf(problem, answer)!;
        Evaluation training = classifier.Evaluate(problem.Data!.Train, RowRole.Training);
        return training.Classifiers.Select(way =>
            $"{(training.Classifiers.Length > 1 ? $"Its {way.Name} classifier" : "Its model")} is right on "
                + $"{Text.Percent(way.Accuracy.Value)} "
            + $"of the training rows, where always giving the commonest answer is right on {Text.Percent(way.MajorityAccuracy)}.")
            .Concat(classifier.Warnings(training));
    }

    private static IEnumerable<string> TradeOff(CampaignView campaign, WinnersTable table) =>
    [
        .. TextTable.Lines([.. table.Keys, .. table.Outcome()], table.Sorted),
        "",
        "Each line is the winner under its own limits" + (campaign.Design.Selection is { } selection
            ? $", chosen on {HeldOutText.Describe(selection)} and fitted again on all the training rows."
            : campaign.Design.Problems[0].HasRows ? ", and is feasible on the training rows." : ", and was checked feasible."),
        "'sfls results NAME --all' lists every trial, and '--trial ID' shows one whole.",
    ];

    private static IEnumerable<string> Board(CampaignView campaign, Standings standings)
    {
        Leaderboard board = new(campaign.Design.Schedule, standings);
        var lines = TextTable.Lines(board.Columns, board.Placings.Take(PlacingsShown));
        int more = board.Placings.Count - PlacingsShown;
        return more > 0 ? lines.Append($"… and {more} more, which 'sfls results NAME --all' lists.") : lines;
    }

    private static IEnumerable<string> Failures(CampaignView campaign)
    {
        string[] errors =
        [
            .. campaign.Rows.Where(row => row.Error is not null).GroupBy(row => row.Error).Take(ErrorsShown)
                .Select(same => $"  {same.First().Id}{(same.Count() > 1 ? $" and {same.Count() - 1} more" : "")}: {same.Key}"),
        ];
        return errors is [] ? [] : ["", "Failed trials, which 'sfls retry NAME' runs again:", .. errors];
    }
}
