using System.CommandLine;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;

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
                context.WriteJson(one is null
                    ? writer => writer.WriteObjects("campaigns", headers, header => CampaignJson.WriteStatus(writer, header))
                    : writer => CampaignJson.WriteStatus(writer, headers[0]));
            }
            else
            {
                context.Print(headers is []
                    ? [$"There are no campaigns in {store.Location(parsed)}."]
                    : headers.SelectMany(header => StatusText.Describe(header, one is not null)));
            }

            context.Note(headers.Where(header => reader.AtRest && header.State == CampaignState.Running)
                .Select(header => $"'{header.Name}' is unfinished, and {StatusText.NobodyWorks}"));
            return ExitStatus.Done;
        });
        return command;
    }
}
