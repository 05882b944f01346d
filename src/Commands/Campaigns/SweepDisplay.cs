using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Commands.Campaigns;

/// <summary>What a sweep shows while it runs: its stored counts and notices, and what its manager says of the work under way.</summary>
internal sealed class SweepDisplay(CommandContext context, long noticesSeen) : IDisposable
{
    private const int TrialsShown = 8;

    private readonly ProgressDisplay display = new(context);
    private readonly Lock gate = new();
    private CampaignHeader? header;
    private LiveView? live;

    public void Show(CampaignHeader next)
    {
        lock (gate)
        {
            ShowNotices(next);
            (bool isNews, header) = (next.State != header?.State, next);
            Draw(isNews);
        }
    }

    /// <summary>Asks for the live view until it is cancelled.</summary>
    public async Task WatchAsync(Func<Task<LiveView?>> watch, CancellationToken cancellation)
    {
        using PeriodicTimer timer = new(TimeSpan.FromSeconds(context.ErrorIsTerminal ? 0.5 : 2));
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            LiveView? next = await watch();
            lock (gate)
            {
                live = next;
                Draw(isNews: false);
            }
        }
    }

    public void Note(string remark) => display.Print($"note: {remark}");

    public void Dispose() => display.Dispose();

    private void Draw(bool isNews)
    {
        if (header is null)
        {
            return;
        }

        LiveView? now = header.State == CampaignState.Running ? live : null;
        string left = now?.SecondsLeft is { } seconds ? $", about {Durations.Rough(seconds)} left" : "";
        string time = header is { State: CampaignState.Paused, OutOfTime: false }
            ? "; paused until 'sfls resume'"
            : $" ({Durations.Rough(display.Elapsed.TotalSeconds)}{left})";
        string line = $"{header.Name}: {StatusText.Counts(header)}{time}";
        string[] best = now?.Leader is { } leader ? [StatusText.Best(leader)] : [];
        string[] running = [.. (now?.Running ?? []).Take(TrialsShown).Select(trial => StatusText.Trial(trial, header.Rungs))];
        if (display.Redraws)
        {
            display.Show((double)header.Ended / header.Total, line, [.. best, .. running]);
        }
        else
        {
            display.Show(null, string.Join("; ", [line, .. running is [var only] ? [only.Trim()] : best]), isNews: isNews);
        }
    }

    private void ShowNotices(CampaignHeader next)
    {
        long fresh = next.NoticeCount - (header?.NoticeCount ?? noticesSeen);
        if (fresh > next.Notices.Count)
        {
            Note($"{Wording.Whole(fresh - next.Notices.Count)} errors and warnings are not shown. 'sfls results' has every error.");
        }

        foreach (string notice in next.Notices.TakeLast((int)Math.Min(fresh, next.Notices.Count)))
        {
            display.Print(notice);
        }
    }
}
