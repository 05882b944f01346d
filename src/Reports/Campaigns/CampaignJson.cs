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
        json.WriteString("version", campaign.Design.Version);
        json.WriteNumber("reused", campaign.Reused);
        json.WritePropertyName("best");
        new JsonArray([.. standings.Select(problem => (JsonNode?)problem.Best?.Id)]).WriteTo(json);
        json.WriteTexts("advice", CampaignText.Advice(campaign, standings));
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

    public static void WriteOrigin(Utf8JsonWriter json, StoredTrial trial, StoredResult? stored)
    {
        json.WriteString("version", stored?.Version ?? trial.Campaign.Design.Version);
        json.WritePropertyName("budget");
        Budget budget = stored is null ? trial.Row.BudgetAt(trial.Campaign.Design.Schedule, trial.Row.Target) : trial.Budget;
        BudgetKeys.Write(budget).WriteTo(json);
        json.WriteTexts("errors", trial.Row.Errors);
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
}
