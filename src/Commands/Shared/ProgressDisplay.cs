using System.Diagnostics;

namespace Sfls.Commands.Shared;

/// <summary>Progress on standard error: redrawn in place on a terminal, and otherwise plain lines that grow sparser.</summary>
internal sealed class ProgressDisplay(CommandContext context) : IDisposable
{
    private const double LongestSilence = 600;

    /// <summary>Work that ends sooner never pays for setting a terminal up.</summary>
    private static readonly TimeSpan Delay = TimeSpan.FromMilliseconds(500);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private TerminalArea? area;
    private TimeSpan nextLine = TimeSpan.FromSeconds(1);
    private bool redraws = context.ErrorIsTerminal && Environment.GetEnvironmentVariable("TERM") != "dumb", ended;

    public bool Redraws => redraws;

    public TimeSpan Elapsed => clock.Elapsed;

    /// <param name="done">The share of the work that is done, if that is known.</param>
    /// <param name="line">The progress in one line.</param>
    /// <param name="details">More lines, for a terminal.</param>
    /// <param name="isNews">Whether a log should have the line even if it had one lately.</param>
    public void Show(double? done, string line, IEnumerable<string>? details = null, bool isNews = false)
    {
        lock (gate)
        {
            if (redraws && area is null && clock.Elapsed >= Delay && !ended)
            {
                redraws = (area = TerminalArea.TryOpen(context.Error)) is not null;
            }

            area?.Draw(done, [.. (details ?? []).Prepend(line).Select(CommandContext.Harmless)]);
            if (!redraws && !ended && (isNews || clock.Elapsed >= nextLine))
            {
                context.Error.WriteLine(CommandContext.Harmless(line));
                nextLine = clock.Elapsed + TimeSpan.FromSeconds(Math.Clamp(clock.Elapsed.TotalSeconds / 10, 1, LongestSilence));
            }
        }
    }

    /// <summary>Writes a line that stays, above the progress.</summary>
    public void Print(string line)
    {
        lock (gate)
        {
            (area is null ? context.Error.WriteLine : (Action<string>)area.Print)(CommandContext.Harmless(line));
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            area?.Dispose();
            (area, ended) = (null, true);
        }
    }
}
