using System.CommandLine;
using Sfls.Algorithms;
using Sfls.Commands.Campaigns;
using Sfls.Commands.Shared;
using Sfls.Grains.Search;
using Sfls.Grains.Trials;
using Sfls.Silo.Storage;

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
            string[] differences = [.. Differences(stored.Run, again)];
            Print(context, trial.Row, stored, differences, parsed.GetValue(json));
            return differences is [] ? ExitStatus.Done : ExitStatus.Failed;
        });
        return command;
    }

    /// <summary>Everything but the seconds.</summary>
    public static IEnumerable<string> Differences(RunResult stored, RunResult again)
    {
        (string Name, Func<RunResult, object?> Value)[] scalars =
        [
            ("status", run => Text.Name(run.Status)), ("steps", run => run.Steps), ("passes", run => run.Passes),
            ("objective", run => run.Objective), ("lower_bound", run => run.LowerBound),
        ];
        static IEnumerable<string> Compare<T>(string name, IEnumerable<T> before, IEnumerable<T> after) =>
            before.SequenceEqual(after) ? [] : [$"{name} is not the same"];

        return
        [
            .. scalars.Where(field => !Equals(field.Value(stored), field.Value(again)))
                .Select(field =>
                    FormattableString.Invariant($"{field.Name} was {field.Value(stored)} and is now {field.Value(again)}")),
            .. Compare("x", stored.X, again.X),
            .. Compare("constraints", stored.Constraints, again.Constraints),
            .. Compare("path", Numbers(stored), Numbers(again)),
        ];
    }

    private static IEnumerable<double?> Numbers(RunResult run) => run.Path.SelectMany(point => (IEnumerable<double?>)
    [
        point.Steps, point.Passes, point.Level, point.Objective, point.MaxViolation,
        point.UpperEstimate, point.LowerEstimate, point.LowerBound,
        .. point.Multipliers,
    ]);

    private static void Print(CommandContext context, TrialRow row, StoredResult stored, string[] differences, bool asJson)
    {
        if (asJson)
        {
            context.WriteJson(json =>
            {
                json.WriteString("id", row.Id);
                json.WriteBoolean("matches", differences is []);
                json.WriteTexts("differences", differences);
                json.WriteString("stored_version", stored.Version);
                json.WriteString("version", CampaignDesign.ProgramVersion);
            });
        }
        else if (differences is [])
        {
            context.Print($"Trial {row.Id} matches to the last bit: objective {Text.Number(stored.Run.Objective)}.");
        }
        else
        {
            context.Print(
                $"Trial {row.Id} does NOT match: {string.Join("; ", differences)}.",
                $"It was run on {stored.Silo} by sfls {stored.Version}, and this is {CampaignDesign.ProgramVersion}. "
                + "Bits repeat only with the same build and kind of CPU.");
        }
    }
}
