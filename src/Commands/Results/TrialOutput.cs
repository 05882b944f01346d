using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Models;
using Sfls.Commands.Models;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Models;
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
        bool isPruned = stored is { IsPruned: true };
        if (isPruned && modelFolder is not null)
        {
            throw new InputException(
                $"Trial {trial.Row.Id} was pruned, so the store no longer has its weights. "
                    + "A sweep under a new --name works them out again.");
        }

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

        // The data is read only for a model, or for a result that has a model without rules to be set beside.
        string? model = null;
        List<Evaluation> metrics = [];
        if (modelFolder is not null || run.Unconstrained.Length > 0)
        {
            ProblemSpec spec = trial.Spec(context.Kinds);
            Problem problem = trial.Build(context.Kinds);
            Classifier? classifier = spec.ClassifierOf(problem, run);
            metrics = classifier?.Evaluate(problem.Data!) ?? [];
            context.Note(classifier?.Warnings(metrics[0]) ?? []);
            model = modelFolder is null ? null : ModelOutput.Save(modelFolder, spec, problem, run);
        }

        RunReport.Print(context, isPruned ? null : trial.KnownSpec(context.Kinds), run, metrics, asJson, json =>
        {
            CampaignJson.WriteIdentity(json, trial.Campaign, trial.Row);
            CampaignJson.WriteOrigin(json, trial, stored);
            json.WriteString("model", model);
            json.WriteObjects("metrics", metrics, part => EvaluationJson.WriteFields(json, part));
        });
        context.Print(asJson || model is null ? [] : [$"Saved {model}."]);
        context.Note(model is null || run.Feasible ? [] : ["The saved model is NOT feasible."]);
    }
}
