using Sfls.Algorithms;
using Sfls.Commands.Models;
using Sfls.Commands.Shared;
using Sfls.Reports.Campaigns;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Formats;

namespace Sfls.Commands.Results;

/// <summary><c>results --trial</c>: one trial whole, and saved as a model if a folder is given.</summary>
internal static class TrialOutput
{
    public static async Task PrintAsync(StoredTrial trial, string? modelFolder, bool asJson, CommandContext context)
    {
        RunResult? unfinished = await trial.UnfinishedAsync(context.Kinds);
        StoredResult? stored = unfinished is null && (trial.HasResult || modelFolder is not null) ? await trial.ResultAsync() : null;
        if (!asJson)
        {
            context.Print(CampaignText.TrialHeading(trial, stored));
        }

        if ((unfinished ?? stored?.Run) is not { } run)
        {
            if (asJson)
            {
                context.WriteJson(json => CampaignJson.WriteTrialFields(json, trial.Campaign, trial.Row));
            }

            return;
        }

        string? model =
            modelFolder is null ? null : ModelOutput.Save(modelFolder, trial.Spec(context.Kinds), trial.Build(context.Kinds), run);
        RunReport.Print(context, trial.KnownSpec(context.Kinds), run, asJson, json =>
        {
            CampaignJson.WriteIdentity(json, trial.Campaign, trial.Row);
            CampaignJson.WriteOrigin(json, trial, stored);
            json.WriteString("model", model);
        });
        context.Print(asJson || model is null ? [] : [$"Saved {model}."]);
        context.Note(model is null || run.Feasible ? [] : ["The saved model is NOT feasible."]);
    }
}
