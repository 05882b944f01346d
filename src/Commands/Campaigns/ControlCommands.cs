using System.CommandLine;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Grains.Contracts;
using Sfls.Reports.Campaigns;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Commands.Campaigns;

/// <summary>The commands that change a campaign: pause, resume, cancel, retry, skip, extend, prune and delete.</summary>
internal static class ControlCommands
{
    public static IEnumerable<Command> Create(CommandContext context) =>
    [
        Control(context, Change.Pause,
            new("pause", "Saves a campaign's running trials, and starts no more until it is resumed.", "pause adult-by-sex")),
        Control(context, Change.Resume, new("resume", "Lets a paused campaign go on.", "resume adult-by-sex")),
        Control(context, Change.Cancel, new("cancel", "Stops a campaign, and keeps its results so far.", "cancel adult-by-sex")),
        OnTrial(context, Change.Retry,
            new("retry", "Runs a campaign's failed trials again, keeping their earlier errors.", "retry adult-by-sex"),
            new("--trial") { Description = "Only this trial, which may also be one that was skipped." }),
        OnTrial(context, Change.Skip,
            new("skip", "Drops one trial, so that the campaign is decided without it.", "skip adult-by-sex --trial t3fa9"),
            new("--trial") { Description = "The trial's id, or the start of it.", Required = true }),
        Extend(context),
        Control(context, Change.Prune,
            new("prune", "Frees the checkpoints and weights of a campaign's losers, and keeps their numbers.", "prune adult-by-sex")),
        Control(context, Change.Delete,
            new("delete", "Removes a campaign, with the trials and data that no other one uses.", "delete adult-by-sex")),
    ];

    private static Verb OnTrial(CommandContext context, Change change, Verb command, Option<string> trial)
    {
        trial.HelpName = "ID";
        command.Add(trial);
        return Control(context, change, command, parsed => new(change) { Trial = parsed.GetValue(trial) });
    }

    private static Verb Extend(CommandContext context)
    {
        Verb command = new(
            "extend", "Raises a campaign's budget. Its runs go on from their checkpoints.", "extend adult-by-sex --passes 1000");
        Option<string>[] limits =
            [.. BudgetKeys.All.Select(key => new Option<string>($"--{key.Name}") { Description = key.Help, HelpName = "N" })];
        Array.ForEach(limits, command.Add);
        return Control(context, Change.Extend, command, parsed =>
        {
            JsonObject given = Section.Of([.. limits.Select(limit => (limit.Name[2..], (JsonNode?)parsed.GetValue(limit)))]);
            return given.Count > 0
                ? new(Change.Extend, Budget: BudgetKeys.Read(given))
                : throw new InputException(
                    "Give the new limit, such as --passes 1000 or --steps 50000. It counts from the start of a run.");
        });
    }

    private static Verb Control(CommandContext context, Change change, Verb command, Func<ParseResult, Instruction>? instruct = null)
    {
        Argument<string> name = new("NAME") { Description = "The campaign." };
        Option<bool> json = Verb.JsonOption();
        command.Add(name);
        command.Add(json);
        SessionOptions options = new(command, computes: false);
        command.SetAction((parsed, _) => RunAsync(
            context, options.Settings(parsed, context), parsed.GetRequiredValue(name),
            instruct?.Invoke(parsed) ?? new(change), parsed.GetValue(json)));
        return command;
    }

    private static async Task<int> RunAsync(
        CommandContext context, SiloSettings settings, string name, Instruction instruction, bool json)
    {
        using (CampaignReader reader = await CampaignReader.OpenAsync(settings.Location))
        {
            await reader.RequireAsync(name);
        }

        await using CampaignSession session = new(settings, remark => context.Note(remark));
        Reply reply = await session.InstructAsync(name, instruction, context.Cancellation);
        Change change = instruction.Change;
        string state = change == Change.Delete ? "deleted" : Text.Name(reply.State);
        if (json)
        {
            context.WriteJson(writer =>
            {
                writer.WriteString("name", name);
                writer.WriteString("state", state);
                writer.WriteNumber("affected", reply.Trials);
            });
        }
        else
        {
            context.Print($"{name}: {state}" + (change, reply.Trials) switch
            {
                (Change.Delete, _) => "",
                (Change.Skip, var trials) => trials == 0 ? "; the trial was skipped already" : "; the trial is skipped",
                (Change.Prune, 0) => "; nothing to free. Winners, undecided problems and other campaigns' trials are kept",
                (Change.Prune, var trials) => $"; freed the checkpoints and weights of {Wording.Count(trials, "trial")}",
                (Change.Retry, var trials) when instruction.Trial is not null =>
                    trials == 0 ? "; that trial has neither failed nor been skipped" : "; the trial is to run again",
                (Change.Retry, 0) => "; no trial has failed",
                (Change.Retry, var trials) => $"; {Wording.Count(trials, "failed trial")} to run again",
                (Change.Extend, var trials) => $"; {Wording.Count(trials, "finished trial")} to go on",
                (_, var trials) => $"; {Wording.Count(trials, "trial")} unfinished",
            });
        }

        if (reply.State == CampaignState.Running && !session.CarriesOn && !reply.Followed)
        {
            context.Note($"'{name}' has work to do, but {StatusText.NobodyWorks}");
        }

        return ExitStatus.Done;
    }
}
