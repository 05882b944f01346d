using System.CommandLine;
using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Commands.Shared;
using Sfls.Grains.Campaigns;
using Sfls.Grains.Search;
using Sfls.Silo.Storage;

namespace Sfls.Commands.Campaigns;

/// <summary><c>sfls status</c>. It reads one small record a campaign, so it is as quick for 50,000 trials as for five.</summary>
internal static class StatusCommand
{
    public static Command Create(CommandContext context)
    {
        Argument<string?> name = new("NAME") { Description = "The campaign. Default: all of them.", Arity = ArgumentArity.ZeroOrOne };
        Option<bool> json = Verb.JsonOption();
        Verb command = new("status", "Shows the progress of campaigns.", "status", "status adult-by-sex --json") { name, json };
        StoreOptions store = new(command);
        command.SetAction(async (parsed, _) =>
        {
            using CampaignReader reader = await store.OpenReaderAsync(parsed);
            string? one = parsed.GetValue(name);
            List<CampaignHeader> headers = one is null
                ? await reader.ListAsync(cause => context.Note(cause))
                : [await reader.HeaderAsync(one)];
            if (parsed.GetValue(json))
            {
                context.WriteJson(writer => Write(writer, headers, listed: one is null));
            }
            else
            {
                context.Print(headers is []
                    ? [$"There are no campaigns in {store.Location(parsed)}."]
                    : headers.SelectMany(h => Describe(h, one is not null)));
            }

            context.Note(headers.Where(header => reader.AtRest && header.State == CampaignState.Running)
                .Select(header => $"'{header.Name}' is unfinished, and {StatusText.NobodyWorks}"));
            return ExitStatus.Done;
        });
        return command;
    }

    private static IEnumerable<string> Describe(CampaignHeader header, bool inFull) =>
    [
        $"{header.Name}: {Text.Name(header.State)}; {StatusText.Counts(header)}",
        .. header.Running.Where(_ => inFull).Select(trial => StatusText.Trial(trial, header.Rungs)),
        .. header.Notices.TakeLast(inFull ? 5 : 0).Select(notice => "  " + notice),
    ];

    private static void Write(Utf8JsonWriter writer, List<CampaignHeader> headers, bool listed)
    {
        if (!listed)
        {
            WriteFields(writer, headers[0]);
            return;
        }

        writer.WriteStartArray("campaigns");
        foreach (CampaignHeader header in headers)
        {
            writer.WriteStartObject();
            WriteFields(writer, header);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }

    private static void WriteFields(Utf8JsonWriter writer, CampaignHeader header)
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
