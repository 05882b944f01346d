using System.CommandLine;
using System.Text;
using Sfls.Algorithms;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Pages;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Commands.Results;

/// <summary><c>sfls report</c>: a campaign's page as one file that needs no network.</summary>
internal static class ReportCommand
{
    public static Command Create(CommandContext context)
    {
        Argument<string> name = new("NAME") { Description = "The campaign." };
        Option<string> file = new("--out") { HelpName = "FILE.html", Description = "Where to write the page.", Required = true };
        Option<int?> problem =
            new("--problem") { HelpName = "N", Description = "Draw this problem in detail, from 1. Default: the first four." };
        Option<string> trial = new("--trial") { HelpName = "ID", Description = "Draw this one trial in place of the campaign." };
        Option<bool> json = Verb.JsonOption();
        Verb command = new("report", "Writes a campaign as one HTML page that works offline.", "report adult-by-sex --out report.html")
        {
            name, file, problem, trial, json,
        };
        StoreOptions store = new(command);
        command.SetAction(async (parsed, _) =>
        {
            using CampaignReader reader = await store.OpenReaderAsync(parsed);
            CampaignView campaign = await reader.ViewAsync(parsed.GetRequiredValue(name));
            string path = parsed.GetRequiredValue(file);
            string page = await RenderAsync(reader, campaign, parsed.GetValue(problem), parsed.GetValue(trial));
            OutputFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(page)));
            if (parsed.GetValue(json))
            {
                context.WriteJson(writer => writer.WriteString("report", path));
            }
            else
            {
                context.Print($"Wrote {path}.");
            }

            return ExitStatus.Done;
        });
        return command;
    }

    private static Task<string> RenderAsync(CampaignReader reader, CampaignView campaign, int? problem, string? id) => (problem, id) switch
    {
        (_, null) =>
            new CampaignPage(campaign, reader.ResultAsync, new(campaign.Name, Live: false) { Problem = problem }).RenderAsync(),
        (null, _) =>
            TrialSection.RenderPageAsync(campaign, StoredTrial.Find(reader, campaign, id).Row, reader.ResultAsync, live: false),
        _ => throw new InputException("Give either --problem or --trial, not both."),
    };
}
