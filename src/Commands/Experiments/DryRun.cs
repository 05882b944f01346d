using Sfls.Algorithms;
using Sfls.Commands.Results;
using Sfls.Commands.Shared;
using Sfls.Grains.Search;
using Sfls.Grains.Search.Outcomes;

namespace Sfls.Commands.Experiments;

/// <summary>
/// <c>sweep --dry-run</c>: the trials, how many of them the store has, and the work that is left. It writes nothing.
/// </summary>
internal static class DryRun
{
    private const int TrialsShown = 100;

    /// <param name="plan">The campaign.</param>
    /// <param name="inputs">Its data, with the cache that planning filled.</param>
    /// <param name="isStored">Whether the store has a trial's result under a budget.</param>
    /// <param name="workers">How many trials would run at once.</param>
    /// <param name="json">Whether scripts will read it.</param>
    /// <param name="context">Where to print.</param>
    public static int Print(
        CampaignPlan plan, ProblemInputs inputs, Func<string, Budget, bool> isStored, int workers, bool json, CommandContext context)
    {
        WorkEstimate work = new(plan, spec => context.Kinds.Build(spec, inputs), isStored, workers);
        if (json)
        {
            PrintJson(plan, work, context);
        }
        else
        {
            context.Print(Lines(plan, work, workers));
        }

        return ExitStatus.Done;
    }

    private static void PrintJson(CampaignPlan plan, WorkEstimate work, CommandContext context) => context.WriteJson(json =>
    {
        json.WriteString("name", plan.Name);
        json.WriteNumber("reused", work.Stored.Count);
        json.WriteStartObject("estimate");
        ResultJson.Number(json, "steps", Math.Round(work.Steps));
        ResultJson.Number(json, "passes", work.Passes);
        ResultJson.Number(json, "seconds", work.Seconds);
        json.WriteEndObject();
        json.WritePropertyName("rungs");
        plan.Design.Schedule.ToJson()["rungs"]!.WriteTo(json);
        json.WriteStartArray("trials");
        foreach (TrialRow trial in plan.Trials)
        {
            Section.Of(
                ("id", trial.Id),
                ("problem", plan.Problems[trial.Problem].Json),
                ("solver", SolverKeys.Write(trial.Settings)),
                ("stored", work.Stored.Contains(trial.Id))).WriteTo(json);
        }

        json.WriteEndArray();
    });

    private static List<string> Lines(CampaignPlan plan, WorkEstimate work, int workers)
    {
        Column<TrialRow>[] columns =
        [
            new("trial", trial => trial.Id),
            new("problem", trial => plan.Design.Problems[trial.Problem].Label),
            .. SolverColumns.All.Where(column =>
                column.Name == "method" || plan.Trials.DistinctBy(trial => column.Value(trial.Settings)).Skip(1).Any())
                .Select(column => new Column<TrialRow>(column.Name, trial => column.Value(trial.Settings))),
            new("stored", trial => work.Stored.Contains(trial.Id) ? "yes" : "no"),
        ];
        List<string> lines = [.. TextTable.Lines(columns, plan.Trials.Take(TrialsShown))];
        if (plan.Trials.Count > TrialsShown)
        {
            lines.Add($"… and {plan.Trials.Count - TrialsShown} more, which --json lists.");
        }

        lines.AddRange(["", $"{plan.Name}: {plan.Trials.Count} trials, of which the store already has {work.Stored.Count}."]);
        lines.AddRange(
            plan.Design.Schedule.Rungs.Select((budget, rung) => $"  {work.Runners[rung]} run to {Verdict.Describe(budget)}"));
        string passes = work.Passes is { } total ? $" ({total:N0} passes)" : "";
        lines.Add($"Work left: about {work.Steps:N0} steps{passes}, or {Durations.Rough(work.Seconds)} with --workers {workers}.");
        lines.Add("Nothing was submitted.");
        return lines;
    }
}
