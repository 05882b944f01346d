using System.CommandLine;
using System.Text;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Pages;
using Sfls.Silo.Hosting;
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
        Option<string> other = new("--compare") { HelpName = "NAME", Description = "Set another campaign beside this one." };
        Option<bool> json = Verb.JsonOption();
        Verb command = new("report", "Writes a campaign as one HTML page that works offline.", "report adult-by-sex --out report.html")
        {
            name, file, problem, trial, other, json,
        };
        StoreOptions store = new(command);
        command.SetAction(async (parsed, _) =>
        {
            using CampaignReader reader = await store.OpenReaderAsync(parsed);
            CampaignView campaign = await reader.ViewAsync(parsed.GetRequiredValue(name));
            string path = parsed.GetRequiredValue(file);
            if (new Option[] { problem, trial, other }.Where(option => parsed.GetResult(option) is not null)
                .ToArray() is [var one, var two, ..])
            {
                throw new InputException($"Give either {one.Name} or {two.Name}, not both.");
            }

            string page = parsed.GetValue(other) is { } second
                ? new ComparisonPage(campaign, await reader.ViewAsync(second), live: false).Render()
                : await RenderAsync(reader, context.Kinds, campaign, parsed.GetValue(problem), parsed.GetValue(trial));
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

    private static async Task<string> RenderAsync(
        CampaignReader reader, ProblemKinds kinds, CampaignView campaign, int? problem, string? id)
    {
        TrialModels models = new(reader, kinds, new DataCache(SiloSettings.UsualCacheBytes));
        PageRequest request = new(campaign.Name, Live: false) { Problem = problem };
        LiveView unfinished = await models.UnfinishedAsync(campaign, WorkSection.CurvesDrawn);
        return await (id is null
            ? new CampaignPage(campaign, reader.ResultAsync, request) { Live = unfinished, Models = models }.RenderAsync()
            : TrialSection.RenderPageAsync(
                campaign, StoredTrial.Find(reader, campaign, id).Row, reader.ResultAsync, request, models, unfinished));
    }
}
