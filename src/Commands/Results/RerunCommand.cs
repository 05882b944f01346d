using System.CommandLine;
using Sfls.Algorithms;
using Sfls.Commands.Shared;
using Sfls.Reports.Campaigns;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Formats;

namespace Sfls.Commands.Results;

/// <summary>
/// <c>sfls rerun</c>: runs a trial again from its start, in this process, and compares every bit with the stored result.
/// </summary>
internal static class RerunCommand
{
    public static Command Create(CommandContext context)
    {
        Argument<string> name = new("NAME") { Description = "The campaign." };
        Option<string> id =
            new("--trial") { HelpName = "ID", Description = "The trial's id, or the start of it. Default: the winner." };
        Option<bool> json = Verb.JsonOption();
        Verb command =
            new("rerun", "Runs a trial again from its start, and confirms that it matches.", "rerun adult-by-sex") { name, id, json };
        StoreOptions store = new(command);
        command.SetAction(async (parsed, _) =>
        {
            using CampaignReader reader = await store.OpenReaderAsync(parsed);
            var trial = StoredTrial.Find(reader, await reader.ViewAsync(parsed.GetRequiredValue(name)), parsed.GetValue(id));
            StoredResult stored = await trial.ResultAsync();
            // Seconds cannot be repeated, but the steps that fitted in them can.
            Budget budget = trial.Budget.Seconds is null
                ? trial.Budget
                : trial.Budget with { Seconds = null, Steps = Math.Max(1, stored.Run.Steps) };
            RunResult again = Optimiser.Solve(trial.Build(context.Kinds), trial.Row.Settings, budget, cancellation: CancellationToken.None);
            RerunReport report = new(trial.Row.Id, stored, again);
            if (parsed.GetValue(json))
            {
                context.WriteJson(report.WriteFields);
            }
            else
            {
                context.Print(report.Lines());
            }
            return report.Matches ? ExitStatus.Done : ExitStatus.Failed;
        });
        return command;
    }
}
