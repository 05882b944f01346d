using System.Diagnostics;

namespace Sfls.Commands.Campaigns;

/// <summary>A clock that stops while its process is paused or its machine sleeps, so that neither uses up a time limit.</summary>
internal sealed class AwakeClock : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(200), LongestGap = TimeSpan.FromSeconds(2);

    private readonly Stopwatch real = Stopwatch.StartNew();
    private readonly Timer timer;
    private TimeSpan seen, paused;

    public AwakeClock() => timer = new(_ => Look(), null, Tick, Tick);

    public TimeSpan Elapsed => Look().Awake;

    public TimeSpan Paused => Look().Paused;

    public void Dispose() => timer.Dispose();

    private (TimeSpan Awake, TimeSpan Paused) Look()
    {
        lock (real)
        {
            TimeSpan now = real.Elapsed;
            paused += now - seen > LongestGap ? now - seen : TimeSpan.Zero;
            seen = now;
            return (now - paused, paused);
        }
    }
}
