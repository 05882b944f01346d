using System.Diagnostics;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Commands.Campaigns;

/// <summary>A sweep's progress on standard error: redrawn in place on a terminal, and otherwise plain lines that grow sparser.</summary>
internal sealed class ProgressDisplay(CommandContext context, long noticesSeen) : IDisposable
{
    private const int BarWidth = 24, TrialsShown = 8;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private CampaignHeader? last;
    private TimeSpan nextLine;
    private int linesDrawn;

    public void Show(CampaignHeader header)
    {
        Erase();
        ShowNotices(header);
        string summary = $"{header.Name}: {StatusText.Counts(header)}"
            + (header is { State: CampaignState.Paused, OutOfTime: false }
                ? "; paused until 'sfls resume'"
                : $" ({(int)clock.Elapsed.TotalSeconds} s)");
        if (context.ErrorIsTerminal && Environment.GetEnvironmentVariable("TERM") != "dumb")
        {
            int done = (int)((long)BarWidth * header.Ended / header.Total);
            Draw([
                $"{new string('█', done)}{new string('░', BarWidth - done)} {summary}",
                .. header.Running.Take(TrialsShown).Select(trial => StatusText.Trial(trial, header.Rungs))]);
        }
        else if (header.State != last?.State || clock.Elapsed >= nextLine)
        {
            string lone = header.Running is [var only] ? ":" + StatusText.Trial(only, header.Rungs)[1..] : "";
            context.Error.WriteLine(CommandContext.Harmless(summary + lone));
            nextLine = clock.Elapsed + TimeSpan.FromSeconds(Math.Clamp(clock.Elapsed.TotalSeconds / 10, 1, 600));
        }

        last = header;
    }

    public void Dispose() => Erase();

    private void ShowNotices(CampaignHeader header)
    {
        long fresh = header.NoticeCount - (last?.NoticeCount ?? noticesSeen);
        if (fresh > header.Notices.Count)
        {
            context.Note(
                $"{Wording.Whole(fresh - header.Notices.Count)} errors and warnings are not shown. 'sfls results' has every error.");
        }

        foreach (string notice in header.Notices.TakeLast((int)Math.Min(fresh, header.Notices.Count)))
        {
            context.Error.WriteLine(CommandContext.Harmless(notice));
        }
    }

    // With wrapping off, each line takes one row however narrow the window is, so they can all be erased.
    private void Draw(string[] lines)
    {
        context.Error.Write($"\e[?7l{CommandContext.Harmless(string.Join('\n', lines))}\e[?7h\n");
        linesDrawn = lines.Length;
    }

    private void Erase()
    {
        if (linesDrawn > 0)
        {
            context.Error.Write($"\r\e[{linesDrawn}A\e[J");
            linesDrawn = 0;
        }
    }
}
