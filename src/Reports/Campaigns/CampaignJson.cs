using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Models.Files;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Formats;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>Campaigns and their trials, for scripts.</summary>
internal static class CampaignJson
{
    /// <summary>The campaign's JSON, with the given rows as its trials.</summary>
    public static void WriteFields(
        Utf8JsonWriter json, CampaignView campaign, IReadOnlyList<Standings> standings, IEnumerable<TrialRow> rows)
    {
        json.WriteString("name", campaign.Name);
        json.WriteString("state", Text.Name(campaign.State));
        json.WriteBoolean("out_of_time", campaign.OutOfTime);
        json.WriteString("version", campaign.Design.Version);
        json.WriteNumber("reused", campaign.Reused);
        json.WritePropertyName("best");
        new JsonArray([.. standings.Select(problem => (JsonNode?)campaign.Answer(problem)?.Id)]).WriteTo(json);
        json.WriteTexts("advice", CampaignText.Advice(campaign, standings));
        if (campaign.Design.Selection is not null)
        {
            json.WriteObjects("selection", standings.SelectMany(problem => problem.WinnerFirst), contender => WriteFolds(json, contender));
        }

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
        campaign.Design.SpecOf(row).WriteTo(json);
        json.WriteString("state", Text.Name(row.State));
        json.WriteString("error", row.Error);
        if (row.Latest?.HeldOut is { } score)
        {
            WriteHeldOut(json, score, score.Objective);
        }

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

    public static void WriteOrigin(Utf8JsonWriter json, StoredTrial trial, StoredResult? stored)
    {
        json.WriteString("version", stored?.Version ?? trial.Campaign.Design.Version);
        json.WritePropertyName("budget");
        Budget budget = stored is null ? trial.Row.BudgetAt(trial.Campaign.Design.Schedule, trial.Row.Target) : trial.Budget;
        BudgetKeys.Write(budget).WriteTo(json);
        json.WriteTexts("errors", trial.Row.Errors);
        json.WriteBoolean("pruned", stored?.IsPruned ?? false);
    }

    public static void WriteStatus(Utf8JsonWriter writer, CampaignHeader header)
    {
        writer.WriteString("name", header.Name);
        writer.WriteString("state", Text.Name(header.State));
        writer.WriteStartObject("counts");
        foreach (TrialState state in Enum.GetValues<TrialState>())
        {
            writer.WriteNumber(Text.Name(state), header.Count(state));
        }

        writer.WriteEndObject();
        writer.WriteNumber("silos", header.Silos);
        writer.WriteString("submitted", header.Submitted);
    }

    private static void WriteFolds(Utf8JsonWriter json, Contender contender)
    {
        json.WriteNumber("problem", contender.Seeds[0].Problem);
        json.WritePropertyName("choice");
        JsonNode.Parse(contender.Seeds[0].Choice!)!.WriteTo(json);
        json.WriteTexts("folds", contender.Seeds.Select(row => row.Id));
        json.WriteBoolean("eligible", contender.CanWin);
        if (contender.Validation is { } validation)
        {
            WriteHeldOut(json, validation.Pooled, validation.Objective);
        }
    }

    private static void WriteHeldOut(Utf8JsonWriter json, HeldOutScore score, double objective)
    {
        json.WriteStartObject("held_out");
        json.WriteNumber("rows", score.Rows);
        ResultJson.Number(json, "objective", objective);
        ResultJson.Number(json, "max_violation", score.MaxViolation);
        json.WriteString("broken", score.Broken);
        json.WriteEndObject();
    }
}
