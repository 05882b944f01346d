using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Inventory;
using Sfls.Commands.Shared;
using Sfls.Grains.Search;
using Sfls.Grains.Search.Outcomes;
using Sfls.Silo.Storage;

namespace Sfls.Commands.Results;

/// <summary>
/// Prints a campaign's outcome, for <c>sweep</c> and <c>results</c>: a leaderboard for each problem, or one JSON document.
/// </summary>
internal static class CampaignOutput
{
    private const int PlacingsShown = 10, ErrorsShown = 5;

    /// <summary>Detail takes a moment and many lines, so a campaign of more problems leaves it to <c>results --trial</c>.</summary>
    private const int ProblemsDetailed = 5;

    /// <summary>Gives the exit status of a sweep that ended so.</summary>
    public static async Task<int> PrintAsync(CampaignView campaign, CampaignReader reader, bool json, CommandContext context)
    {
        var standings = campaign.Rank();
        if (json)
        {
            context.WriteJson(writer => WriteFields(writer, campaign, standings, campaign.Rows));
        }
        else
        {
            context.Print($"{campaign.Name} is {Text.Name(campaign.State)}. {campaign.Tally()}");
            foreach ((CampaignProblem problem, Standings ranked) in campaign.Design.Problems.Zip(standings))
            {
                context.Print(["", problem.Label, .. Board(campaign, ranked), "", .. new Verdict(campaign, ranked).Sentences()]);
                context.Print(standings.Count <= ProblemsDetailed ? await DetailAsync(campaign, ranked, reader, context.Kinds) : []);
            }

            context.Print(Failures(campaign));
        }

        context.Note(Advice(campaign, standings));
        return StatusOf(campaign);
    }

    public static int StatusOf(CampaignView campaign) =>
        campaign.Count(TrialState.Failed) > 0 ? ExitStatus.Failed
        : campaign.State == CampaignState.Completed
            && campaign.Rows.GroupBy(row => row.Problem).Any(rows => !rows.Any(row => row.Latest is { Feasible: true }))
            ? ExitStatus.NoFeasiblePoint
            : ExitStatus.Done;

    /// <summary>The campaign's JSON, with the given rows as its trials.</summary>
    public static void WriteFields(
        Utf8JsonWriter json, CampaignView campaign, IReadOnlyList<Standings> standings, IEnumerable<TrialRow> rows)
    {
        json.WriteString("name", campaign.Name);
        json.WriteString("state", Text.Name(campaign.State));
        json.WriteString("version", campaign.Design.Version);
        json.WriteNumber("reused", campaign.Reused);
        json.WritePropertyName("best");
        new JsonArray([.. standings.Select(problem => (JsonNode?)problem.Best?.Id)]).WriteTo(json);
        json.WriteTexts("advice", Advice(campaign, standings));
        json.WriteObjects("trials", rows, row =>
        {
            WriteTrialFields(json, campaign, row);
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        });
    }

    /// <summary>What names a trial and says how it stands, apart from its run.</summary>
    public static void WriteIdentity(Utf8JsonWriter json, CampaignView campaign, TrialRow row)
    {
        json.WriteString("id", row.Id);
        json.WritePropertyName("problem");
        campaign.Design.Problems[row.Problem].Spec.WriteTo(json);
        json.WriteString("state", Text.Name(row.State));
        json.WriteString("error", row.Error);
        if (campaign.Design.Schedule.IsTuned)
        {
            ResultJson.Number(json, "tuning_decrease", campaign.TuningDecrease(row));
        }
    }

    public static void WriteTrialFields(Utf8JsonWriter json, CampaignView campaign, TrialRow row)
    {
        RunSummary? run = row.Latest;
        WriteIdentity(json, campaign, row);
        json.WritePropertyName("solver");
        SolverKeys.Write(row.Settings).WriteTo(json);
        json.WriteString("status", run is not null && row.State == TrialState.Completed ? Text.Name(run.Status) : null);
        ResultJson.Number(json, "objective", run?.Objective);
        ResultJson.Number(json, "max_violation", run?.MaxViolation);
        json.WriteBoolean("feasible", run?.Feasible ?? false);
        ResultJson.Number(json, "lower_bound", run?.LowerBound);
        json.WriteNumber("steps", run?.Steps ?? 0);
        ResultJson.Number(json, "passes", run?.Passes);
    }

    private static IEnumerable<string> Advice(CampaignView campaign, IReadOnlyList<Standings> standings) =>
        standings.SelectMany((problem, i) => new Verdict(campaign, problem).Advice()
            .Select(advice => standings.Count == 1 ? advice : $"{campaign.Design.Problems[i].Label}: {advice}"));

    /// <summary>The violated constraints of the nearest miss, or an inventory winner's policy.</summary>
    private static async Task<IEnumerable<string>> DetailAsync(
        CampaignView campaign, Standings standings, CampaignReader reader, ProblemKinds kinds)
    {
        if (standings is { Decided: true, Best: null, Ranking: [{ Lack: "infeasible" } nearest, ..] })
        {
            TrialRow row = nearest.Seeds.Where(seed => seed.Results.Count > 0).MinBy(seed => seed.Results[^1].MaxViolation)!;
            RunResult run = (await new StoredTrial(reader, campaign, row).ResultAsync()).Run;
            return [$"The nearest was trial {row.Id}:", .. ResultText.Describe(run)];
        }

        return standings.Best is { } best && new StoredTrial(reader, campaign, best) is var winner
            && winner.KnownSpec(kinds) is { } spec && spec.Kind == InventoryKind.Kind.Name
            ? GreedyPolicy.Report(spec, (await winner.ResultAsync()).Run)?.Describe() ?? []
            : [];
    }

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
