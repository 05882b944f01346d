using System.CommandLine;
using Sfls.Algorithms;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Grains.Contracts;
using Sfls.Reports.Campaigns;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;

namespace Sfls.Commands.Campaigns;

/// <summary><c>sfls export</c> and <c>sfls import</c>: a campaign moves between stores as one file.</summary>
internal static class TransferCommands
{
    public static Command Export(CommandContext context)
    {
        Argument<string> name = new("NAME") { Description = "The campaign." };
        Option<string> file = new("--out") { HelpName = "FILE", Description = "Where to write it.", Required = true };
        Option<bool> json = Verb.JsonOption();
        Verb command = new(
            "export", "Writes a campaign, finished or not, as one file with its trials and data.", "export adult-by-sex --out adult.sfls")
        {
            name, file, json,
        };
        StoreOptions store = new(command);
        command.SetAction(async (parsed, _) =>
        {
            (string campaign, string path, int trials) = (parsed.GetRequiredValue(name), parsed.GetRequiredValue(file), 0);
            using CampaignReader reader = await store.OpenReaderAsync(parsed);
            await reader.RequireAsync(campaign);
            OutputFile.Write(path, stream => trials = reader.ExportAsync(campaign, stream).GetAwaiter().GetResult());
            if (parsed.GetValue(json))
            {
                context.WriteJson(writer =>
                {
                    writer.WriteString("name", campaign);
                    writer.WriteString("file", path);
                    writer.WriteNumber("trials", trials);
                });
            }
            else
            {
                context.Print($"Wrote {path}, with {Wording.Count(trials, "trial")}. 'sfls import' reads it.");
            }

            return ExitStatus.Done;
        });
        return command;
    }

    public static Command Import(CommandContext context)
    {
        Argument<string> file = new("FILE") { Description = "What 'sfls export' wrote." };
        Option<string> name = new("--name") { HelpName = "NAME", Description = "The campaign's name here. Default: the one that it had." };
        Option<bool> json = Verb.JsonOption();
        Verb command = new(
            "import", "Puts an exported campaign into a store, where it can go on.",
                "import adult.sfls --cluster \"Host=db;Username=sfls\"")
        {
            file, name, json,
        };
        SessionOptions options = new(command, computes: false);
        command.SetAction((parsed, _) =>
            ImportAsync(
                context, options.Settings(parsed, context), parsed.GetRequiredValue(file), parsed.GetValue(name), parsed.GetValue(json)));
        return command;
    }

    private static async Task<int> ImportAsync(CommandContext context, SiloSettings settings, string path, string? name, bool json)
    {
        await using FileStream input = Open(path);
        ExportedCampaign exported = await ExportedCampaign.ReadAsync(input, path);
        CampaignHeader header =
            await CampaignImport.RunAsync(exported, Experiment.CheckName(name ?? exported.Header.Name), settings.Location);
        using CampaignReader reader = await CampaignReader.OpenAsync(settings.Location);
        if (settings.Location is ClusterLocation && !reader.AtRest)
        {
            await using CampaignSession session = new(settings, remark => context.Note(remark));
            await session.InstructAsync(header.Name, new(Change.Reload), context.Cancellation);
        }

        if (json)
        {
            context.WriteJson(writer => CampaignJson.WriteStatus(writer, header));
        }
        else
        {
            context.Print(StatusText.Describe(header, inFull: false));
        }

        context.Note(reader.AtRest
            && header.State == CampaignState.Running ? [$"'{header.Name}' is unfinished, and {StatusText.NobodyWorks}"] : []);
        return ExitStatus.Done;
    }

    private static FileStream Open(string path)
    {
        try
        {
            FileStream input = new(path, FileMode.Open, FileAccess.Read, FileShare.Read, 1 << 16);
            if (input.CanSeek)
            {
                return input;
            }

            input.Dispose();
            throw new InputException($"{path}: an import is checked before it is stored, so it needs a file and not a pipe.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: the file cannot be read. {(Directory.Exists(path) ? "It is a folder." : error.Message)}");
        }
    }
}
