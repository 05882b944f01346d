using System.Diagnostics;
using System.Globalization;
using Sfls.Algorithms;
using Sfls.Algorithms.State;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Pages;

/// <summary>The store's campaigns, those at work first, with their progress, time left, silos and failures.</summary>
internal static class CampaignListPage
{
    private const int CampaignsShown = 500;

    /// <summary>A campaign's best takes all its rows to find. Those that do not fit in this time are filled in by later updates.</summary>
    private static readonly TimeSpan ReadingTime = TimeSpan.FromMilliseconds(500);

    public static async Task<string> RenderAsync(CampaignReader reader, CampaignCache cache)
    {
        List<string> unreadable = [];
        List<CampaignHeader> all = await reader.ListAsync(unreadable.Add);
        CampaignHeader[] shown =
            [.. all.OrderBy(header => header.State != CampaignState.Running)
                .ThenByDescending(header => header.Submitted).Take(CampaignsShown)];
        Dictionary<string, (string Best, double? SecondsLeft)?> digests = [];
        var clock = Stopwatch.StartNew();
        foreach (CampaignHeader header in shown.OrderBy(header => header.Total))
        {
            try
            {
                digests[header.Name] = await cache.DigestAsync(header, mayRead: clock.Elapsed < ReadingTime);
            }
            catch (Exception failure) when (failure is InputException or DamagedRecordException or NewerFormatException)
            {
                unreadable.Add(failure.Message);
            }
        }

        Column<CampaignHeader>[] columns =
        [
            new("campaign", header => PageRequest.Link(new PageRequest(header.Name, Live: true).Url, header.Name)),
            new("state", header => Text.Name(header.State)),
            new("best", header => digests.GetValueOrDefault(header.Name)?.Best),
            new("progress", header => Progress(header)),
            new("time left", header =>
                header.State == CampaignState.Running
                    && digests.GetValueOrDefault(header.Name)?.SecondsLeft is { } seconds ? $"about {Durations.Rough(seconds)}" : null),
            new("silos", header => (double)header.Silos),
            new("failures", header => (double)header.Count(TrialState.Failed)),
            new("submitted", header => header.Submitted.UtcDateTime.ToString("u", CultureInfo.InvariantCulture)),
        ];
        Html body = Html.Of($"""
            <h1>Campaigns</h1>
            {(all is [] ? HtmlTables.Remark("There are none yet. 'sfls sweep FILE' submits one.") : HtmlTables.Draw(columns, shown))}
            {HtmlTables.Shortened(shown.Length, all.Count, "campaigns")}
            {Layout.Section(shown.Length > 1 ? CompareForm(shown) : Html.None)}
            {unreadable.Take(CampaignsShown).Select(HtmlTables.Warning)}
            """);
        return Layout.Document("Campaigns", body, live: true, changing: true);
    }

    private static Html CompareForm(CampaignHeader[] campaigns)
    {
        Html Option(string name, bool chosen) =>
            Html.Of($"""<option value="{name}"{(chosen ? Html.Of($" selected") : Html.None)}>{name}</option>""");
        IEnumerable<Html> Options(int chosen) =>
            campaigns.OrderBy(header => header.Submitted).Select((header, i) => Option(header.Name, i == chosen));
        return Html.Of($"""
            <form class="tools" action="{PageRequest.Root}/compare">
            <select name="name" aria-label="One campaign">{Options(0)}</select>
            <select name="with" aria-label="Another">{Options(1)}</select><button>Compare</button></form>
            """);
    }

    private static Html Progress(CampaignHeader header) =>
        Html.Of($"""<progress value="{header.Ended}" max="{header.Total}"></progress> {header.Ended} of {header.Total}""");
}
