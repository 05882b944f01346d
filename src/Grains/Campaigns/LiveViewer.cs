using System.Diagnostics;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Grains.Campaigns;

/// <summary>Makes a manager's live view. The part that reads every row runs on another thread, and seldom where that is slow.</summary>
internal sealed class LiveViewer(Ledger ledger, Dispatcher dispatcher)
{
    private const int SpacingPerCost = 30;
    private static readonly TimeSpan ShortestSpacing = TimeSpan.FromSeconds(1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private Task<(Outlook Outlook, TimeSpan FreshUntil)>? working;
    private Outlook? outlook;

    public async Task<LiveView> ViewAsync()
    {
        if (working is null || (working.IsCompleted && clock.Elapsed > (await working).FreshUntil))
        {
            working = Survey();
        }

        Outlook known = outlook = working.IsCompleted || outlook is null ? (await working).Outlook : outlook;
        IEnumerable<TrialRow> running =
            dispatcher.HeldRows.Order().Select(row => ledger.Rows[row]).Where(row => row.State == TrialState.Running);
        return new([.. running.Take(CampaignHeader.RunningShown).Select(Describe)], [.. dispatcher.Loads])
        {
            SecondsLeft = known.SecondsLeft,
            Leader = known.Leader,
        };

        LiveTrial Describe(TrialRow row)
        {
            (var latest, TracePoint[] points) = dispatcher.Traces.Of(row.Position);
            return new(row.Id, row.Results.Count, known.Labels.Of(row), latest, points);
        }
    }

    private Task<(Outlook, TimeSpan)> Survey()
    {
        TrialRow[] rows = [.. ledger.Rows];
        foreach ((int row, var latest) in dispatcher.Traces.All)
        {
            rows[row] = rows[row] with { Progress = latest };
        }

        (CampaignView campaign, TimeSpan began) = (new(ledger.Design, ledger.Header.State, rows), clock.Elapsed);
        return Task.Run(() => (new Outlook(campaign), began + ShortestSpacing + ((clock.Elapsed - began) * SpacingPerCost)));
    }
}
