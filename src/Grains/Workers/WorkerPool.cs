using System.Collections.Concurrent;

namespace Sfls.Grains.Workers;

/// <summary>A silo's compute threads. Solvers never run on Orleans' own, where they would stall every other grain.</summary>
internal sealed class WorkerPool : IDisposable
{
    private readonly BlockingCollection<Action> jobs = [];
    private readonly ReaderWriterLockSlim floor = new();
    private long reserved;

    public WorkerPool(WorkerSettings settings)
    {
        for (int i = 1; i <= settings.Workers; i++)
        {
            new Thread(Work) { Name = $"sfls worker {i}", IsBackground = true }.Start();
        }
    }

    /// <summary>Runs the job when a worker is free. Cancelling withdraws it only if it has not started.</summary>
    public async Task<T> RunAsync<T>(Func<T> job, CancellationToken cancellation)
    {
        var done = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        int taken = 0;
        using var withdrawal = cancellation.Register(() =>
        {
            if (Interlocked.Exchange(ref taken, 1) == 0)
            {
                done.SetCanceled(cancellation);
            }
        });
        jobs.Add(Run, CancellationToken.None);
        return await done.Task;

        void Run()
        {
            try
            {
                if (Interlocked.Exchange(ref taken, 1) == 0)
                {
                    done.SetResult(job());
                }
            }
            catch (Exception failure)
            {
                done.SetException(failure);
            }
        }
    }

    /// <summary>Begins one stretch of a job, either beside the other workers or while they all wait between stretches.</summary>
    public Turn TakeTurn(bool alone)
    {
        if (alone)
        {
            floor.EnterWriteLock();
            return new(floor.ExitWriteLock);
        }

        floor.EnterReadLock();
        return new(floor.ExitReadLock);
    }

    /// <summary>
    /// Waits, within a turn, until the other workers' runs leave room for this one. The turn is given up meanwhile, so they can end.
    /// </summary>
    public Turn Reserve(long bytes, long available, CancellationToken cancellation)
    {
        bool alone = floor.IsWriteLockHeld;
        while (!TryReserve())
        {
            (alone ? floor.ExitWriteLock : (Action)floor.ExitReadLock)();
            cancellation.WaitHandle.WaitOne(TimeSpan.FromMilliseconds(200));
            TakeTurn(alone);
            cancellation.ThrowIfCancellationRequested();
        }

        return new(() => Interlocked.Add(ref reserved, -bytes));

        bool TryReserve() => Interlocked.Read(ref reserved) is var taken && (taken == 0 || taken + bytes <= available)
            && Interlocked.CompareExchange(ref reserved, taken + bytes, taken) == taken;
    }

    // A worker may still be inside a long load, so the lock is left to the collector.
    public void Dispose() => jobs.CompleteAdding();

    private void Work()
    {
        foreach (Action job in jobs.GetConsumingEnumerable())
        {
            job();
        }
    }

    internal readonly struct Turn(Action end) : IDisposable
    {
        public void Dispose() => end();
    }
}
