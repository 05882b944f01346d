using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Charts;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Pages;

/// <summary>What an unfinished campaign is doing: its running trials, its workers and its queue.</summary>
internal static class WorkSection
{
    public const int CurvesDrawn = 6;
    private const int QueuedShown = 5, SilosShown = 50;

    public static Html Draw(CampaignView campaign, LiveView live, PageRequest request)
    {
        int rungs = campaign.Design.Schedule.Rungs.Count;
        Column<LiveTrial>[] columns =
        [
            new("settings", trial => trial.Label == "" ? null : trial.Label),
            new("run", trial => rungs > 1 ? StatusText.Stage(trial.Rung, rungs) : null),
            new("passes", trial => trial.Latest?.Passes is { } passes ? Math.Round(passes, 1) : null),
            new("steps", trial => trial.Latest is { Passes: null } run ? (double)run.Steps : null),
            new("objective", trial => Cell.Of(trial.Latest?.Objective)),
            new("feasible", trial => trial.Latest is null ? "loading" : trial.Latest.Feasible ? "yes" : "not yet"),
            new("proved gap", trial => trial.Latest?.ProvedGap is { } gap ? $"{Text.Rounded(100 * gap, digits: 2)}%" : null),
            new("trial", trial => request.TrialLink(trial.Id)),
            new("", trial => request.Live ? request.SkipButton(trial.Id) : null),
        ];
        Html running = live.Running.Count == 0 ? Html.None : Html.Of($"""
            <h2>{(campaign.Count(TrialState.Running) > 0 ? "Running" : "Unfinished")}{(request.Live ? "" : ", as last saved")}</h2>
            {HtmlTables.Draw([.. columns.Where(column => live.Running.Any(trial => column.Value(trial) is not null))], live.Running)}
            {HtmlTables.Shortened(live.Running.Count, campaign.Count(TrialState.Running), "running trials")}
            <div class="figures">{live.Running.Where(trial => trial.Trace is not []).Take(CurvesDrawn).Select(TimeCharts.Running)}</div>
            """);
        return Html.Of($"""
            {Layout.Section(running)}
            <div class="figures"><div>{Queue(campaign, request)}</div><div>{Workers(live)}</div></div>
            """);
    }

    private static Html Workers(LiveView live)
    {
        Column<SiloLoad>[] columns =
            [new("silo", silo => silo.Address), new("workers", silo => (double)silo.Workers),
                new("on this campaign", silo => (double)silo.Running)];
        return live.Silos.Count == 0 ? Html.None : Html.Of($"""
            <h3>Workers: {live.Silos.Sum(silo => silo.Running)} of {live.Silos.Sum(silo => silo.Workers)} on this campaign</h3>
            {HtmlTables.Draw(columns, [.. live.Silos.OrderBy(silo => silo.Address, StringComparer.Ordinal).Take(SilosShown)])}
            {HtmlTables.Shortened(SilosShown, live.Silos.Count, "silos")}
            """);
    }

    private static Html Queue(CampaignView campaign, PageRequest request)
    {
        TrialRow[] next = [.. campaign.Rows.Where(row => row.State == TrialState.Pending).Take(QueuedShown)];
        if (next is [])
        {
            return Html.None;
        }

        TrialLabels labels = new(campaign);
        Column<TrialRow>[] columns = [new("settings", labels.Of), new("trial", row => request.TrialLink(row.Id))];
        return Html.Of($"<h3>Queued: {Wording.Count(campaign.Count(TrialState.Pending), "trial")}</h3>{HtmlTables.Draw(columns, next)}");
    }
}
