using System.Globalization;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Pages;

/// <summary>The store's campaigns, those at work first, with their progress, time left, silos and failures.</summary>
internal static class CampaignListPage
{
    /// <summary>An estimate reads all of a campaign's rows, so only a few get one.</summary>
    private const int CampaignsShown = 500, CampaignsEstimated = 4;

    public static async Task<string> RenderAsync(CampaignReader reader)
    {
        List<string> unreadable = [];
        List<CampaignHeader> all = await reader.ListAsync(unreadable.Add);
        CampaignHeader[] shown =
            [.. all.OrderBy(header => header.State != CampaignState.Running)
                .ThenByDescending(header => header.Submitted).Take(CampaignsShown)];
        Dictionary<string, double?> left = [];
        foreach (CampaignHeader header in shown.Where(header => header.Count(TrialState.Running) > 0).Take(CampaignsEstimated))
        {
            left[header.Name] = TimeLeft.Estimate(await reader.ViewAsync(header.Name));
        }

        Column<CampaignHeader>[] columns =
        [
            new("campaign", header => PageRequest.Link(new PageRequest(header.Name, Live: true).Url, header.Name)),
            new("state", header => Text.Name(header.State)),
            new("progress", header => Progress(header)),
            new("time left", header =>
                left.GetValueOrDefault(header.Name) is { } seconds ? $"about {Durations.Rough(seconds)}" : null),
            new("silos", header => (double)header.Silos),
            new("failures", header => (double)header.Count(TrialState.Failed)),
            new("submitted", header => header.Submitted.UtcDateTime.ToString("u", CultureInfo.InvariantCulture)),
        ];
        Html body = Html.Of($"""
            <nav>{PageRequest.Link("/", "Orleans dashboard")}</nav>
            <h1>Campaigns</h1>
            {(all is [] ? HtmlTables.Remark("There are none yet. 'sfls sweep FILE' submits one.") : HtmlTables.Draw(columns, shown))}
            {HtmlTables.Shortened(shown.Length, all.Count, "campaigns")}
            {unreadable.Take(CampaignsShown).Select(HtmlTables.Warning)}
            """);
        return Layout.Document("Campaigns", body, refresh: true);
    }

    private static Html Progress(CampaignHeader header) =>
        Html.Of($"""<progress value="{header.Ended}" max="{header.Total}"></progress> {header.Ended} of {header.Total}""");
}
