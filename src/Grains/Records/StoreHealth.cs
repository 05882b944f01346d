using System.Collections.Concurrent;
using System.Diagnostics;

namespace Sfls.Grains.Records;

/// <summary>Knows which of a silo's store operations are failing, so that users and health checks can be told.</summary>
internal sealed class StoreHealth
{
    private readonly ConcurrentDictionary<object, (long Since, string Cause)> failing = new();
    private long failures;

    /// <summary>How many attempts have ever failed.</summary>
    public long Failures => Interlocked.Read(ref failures);

    /// <summary>Notes a failure. True if nothing else was failing, so it is news.</summary>
    public bool Failed(object operation, string cause)
    {
        Interlocked.Increment(ref failures);
        bool news = failing.IsEmpty;
        failing.AddOrUpdate(operation, (Stopwatch.GetTimestamp(), cause), (_, earlier) => (earlier.Since, cause));
        return news;
    }

    public void Ended(object operation) => failing.TryRemove(operation, out _);

    /// <summary>Why an operation has been failing for at least this long, or null.</summary>
    public string? Trouble(TimeSpan lasting) =>
        failing.Values.Where(failure => Stopwatch.GetElapsedTime(failure.Since) >= lasting).Select(f => f.Cause).FirstOrDefault();
}
