using System.Text.Json;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Models.Files;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>A plan that has not been submitted: its trials, how many of them the store has, and the work that is left.</summary>
internal static class PlanReport
{
    private const int TrialsShown = 100;

    public static void WriteFields(Utf8JsonWriter json, CampaignPlan plan, WorkEstimate work)
    {
        json.WriteString("name", plan.Name);
        json.WriteNumber("reused", work.Stored.Count);
        json.WriteNumber("points_to_come", plan.PointsToCome);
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
                ("problem", plan.Design.SpecOf(trial).DeepClone()),
                ("solver", SolverKeys.Write(trial.Settings)),
                ("stored", work.Stored.Contains(trial.Id))).WriteTo(json);
        }

        json.WriteEndArray();
    }

    public static List<string> Lines(CampaignPlan plan, WorkEstimate work, int workers)
    {
        Column<TrialRow>[] columns =
        [
            new("trial", trial => trial.Id),
            new("problem", trial => HeldOutText.Label(plan.Design, trial)),
            .. SolverColumns.All.Where(column => column.Name == "method" || plan.Trials.DistinctBy(column.Value).Skip(1).Any()),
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
        lines.AddRange(
            plan.PointsToCome > 0 ? [$"  {Wording.Count(plan.PointsToCome, "more point")} will be chosen from the results"] : []);
        lines.AddRange(plan.Design.Selection is null ? [] : ["  each problem's winner will be fitted again on all the rows"]);
        string passes = work.Passes is { } total ? $" ({total:N0} passes)" : "";
        lines.Add($"Work left: about {work.Steps:N0} steps{passes}, or {Durations.Rough(work.Seconds)} with --workers {workers}.");
        lines.Add("Nothing was submitted.");
        return lines;
    }
}
