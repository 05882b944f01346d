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

/// <summary>The commands that change a campaign: pause, resume, cancel, retry, extend and delete.</summary>
internal static class ControlCommands
{
    public static IEnumerable<Command> Create(CommandContext context) =>
    [
        Control(context, Change.Pause,
            new("pause", "Saves a campaign's running trials, and starts no more until it is resumed.", "pause adult-by-sex")),
        Control(context, Change.Resume, new("resume", "Lets a paused campaign go on.", "resume adult-by-sex")),
        Control(context, Change.Cancel, new("cancel", "Stops a campaign, and keeps its results so far.", "cancel adult-by-sex")),
        Control(context, Change.Retry,
            new("retry", "Runs a campaign's failed trials again, keeping their earlier errors.", "retry adult-by-sex")),
        Extend(context),
        Control(context, Change.Delete,
            new("delete", "Removes a campaign, with the trials and data that no other one uses.", "delete adult-by-sex")),
    ];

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
                ? BudgetKeys.Read(given)
                : throw new InputException(
                    "Give the new limit, such as --passes 1000 or --steps 50000. It counts from the start of a run.");
        });
    }

    private static Verb Control(CommandContext context, Change change, Verb command, Func<ParseResult, Budget>? budget = null)
    {
        Argument<string> name = new("NAME") { Description = "The campaign." };
        Option<bool> json = Verb.JsonOption();
        command.Add(name);
        command.Add(json);
        SessionOptions options = new(command, computes: false);
        command.SetAction((parsed, _) => RunAsync(
            context, options.Settings(parsed, context), parsed.GetRequiredValue(name),
            change, budget?.Invoke(parsed), parsed.GetValue(json)));
        return command;
    }

    private static async Task<int> RunAsync(
        CommandContext context, SiloSettings settings, string name, Change change, Budget? budget, bool json)
    {
        using (CampaignReader reader = await CampaignReader.OpenAsync(settings.Location))
        {
            await reader.RequireAsync(name);
        }

        await using CampaignSession session = new(settings, remark => context.Note(remark));
        Reply reply = await session.InstructAsync(name, new Instruction(change, Budget: budget), context.Cancellation);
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
