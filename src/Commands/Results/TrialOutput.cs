using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Commands.Models;
using Sfls.Commands.Shared;
using Sfls.Grains.Search.Outcomes;
using Sfls.Grains.Trials;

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
            context.Print(Heading(trial, stored));
        }

        if ((unfinished ?? stored?.Run) is not { } run)
        {
            if (asJson)
            {
                context.WriteJson(json => CampaignOutput.WriteTrialFields(json, trial.Campaign, trial.Row));
            }

            return;
        }

        string? model =
            modelFolder is null ? null : ModelOutput.Save(modelFolder, trial.Spec(context.Kinds), trial.Build(context.Kinds), run);
        RunReport.Print(context, trial.KnownSpec(context.Kinds), run, asJson, json =>
        {
            CampaignOutput.WriteIdentity(json, trial.Campaign, trial.Row);
            WriteOrigin(json, trial, stored);
            json.WriteString("model", model);
        });
        context.Print(asJson || model is null ? [] : [$"Saved {model}."]);
        context.Note(model is null || run.Feasible ? [] : ["The saved model is NOT feasible."]);
    }

    private static void WriteOrigin(Utf8JsonWriter json, StoredTrial trial, StoredResult? stored)
    {
        json.WriteString("version", stored?.Version ?? trial.Campaign.Design.Version);
        json.WritePropertyName("budget");
        BudgetKeys.Write(stored is null ? trial.Campaign.Design.Schedule.Rungs[trial.Row.Target] : trial.Budget).WriteTo(json);
        json.WriteTexts("errors", trial.Row.Errors);
    }

    private static IEnumerable<string> Heading(StoredTrial trial, StoredResult? stored) =>
    [
        $"Trial {trial.Row.Id} of {trial.Campaign.Name} is {Text.Name(trial.Row.State)}.",
        $"Problem: {trial.Campaign.Design.Problems[trial.Row.Problem].Label}",
        $"Solver: {SolverColumns.Describe(SolverColumns.All, trial.Row.Settings)}",
        .. stored is null ? [] : new[] { $"Run to {Verdict.Describe(trial.Budget)} by sfls {stored.Version}." },
        .. trial.Row.Errors.Select(error => $"Error: {error}"),
    ];
}
