using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Sfls.Algorithms.Runs;
using Sfls.Grains.Records;

namespace Sfls.Grains.Trials;

/// <summary>Saves a solver from time to time. Only one write is ever under way, and a small one overlaps the computation.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A cancellation source without a timer holds nothing to free.")]
internal sealed class Checkpointer(Slot slot, Solver solver, TrialServices services, CancellationToken stop)
{
    /// <summary>A larger state is not copied: the solver waits while it is streamed to the store.</summary>
    private const long LargestCopy = 64 << 20;

    private readonly CancellationTokenSource outdated = new();
    private readonly int restoredVersion = slot.Version;
    private long last = Stopwatch.GetTimestamp();
    private double cost;
    private Task writing = Task.CompletedTask;

    /// <summary>The checkpoints taken in the trial's life, this run's included.</summary>
    public int Count { get; private set; } = slot.Version;

    public long LastBytes { get; private set; }

    /// <summary>The run as the store has it.</summary>
    public RunSummary Saved { get; private set; } = solver.Progress;

    /// <summary>Called between slices. It throws what the last write threw.</summary>
    public void SaveIfDue(bool eager)
    {
        if (!writing.IsCompleted)
        {
            return;
        }

        writing.GetAwaiter().GetResult();
        if (eager)
        {
            writing = Snapshot()();
        }
        else if (IsDue())
        {
            writing = WriteInTurnAsync(Snapshot());
        }
    }

    /// <summary>The run's last checkpoint. It takes the solver's state before it returns, and completes when that is stored.</summary>
    public async Task SaveLastAsync()
    {
        // A write counts as progress, so one of the restored state would excuse a trial that dies in its final check for ever.
        if (Count == restoredVersion && slot.Exists && solver.Progress == Saved with { Seconds = solver.Progress.Seconds })
        {
            LastBytes = solver.MeasureCheckpoint();
            return;
        }

        outdated.Cancel();
        Func<Task> write = Snapshot();
        await writing;
        await write();
    }

    private bool IsDue()
    {
        double waited = Stopwatch.GetElapsedTime(last).TotalSeconds;
        if (services.Settings.CheckpointSeconds is { } asked)
        {
            return waited >= asked;
        }

        if (waited < CheckpointSpacing.ShortestSeconds)
        {
            return false;
        }

        LastBytes = LastBytes > 0 ? LastBytes : solver.MeasureCheckpoint();
        return waited >= CheckpointSpacing.Seconds(LastBytes, cost, solver.Progress.Seconds);
    }

    /// <summary>Takes the solver's state now, and returns what stores it.</summary>
    private Func<Task> Snapshot()
    {
        (long began, long bytes, RunSummary progress) = (last = Stopwatch.GetTimestamp(), solver.MeasureCheckpoint(), solver.Progress);
        long failures = services.Health.Failures;
        (Count, LastBytes) = (Count + 1, bytes);
        if (bytes > LargestCopy)
        {
            writing.GetAwaiter().GetResult();
            services.Records.Write(slot, bytes, solver.Save, stop);
            NoteSaved();
            last = Stopwatch.GetTimestamp();
            return () => Task.CompletedTask;
        }

        byte[] state = solver.Save();
        return async () =>
        {
            await services.Records.WriteAsync(slot, state, stop);
            NoteSaved();
        };

        void NoteSaved()
        {
            // An outage is no sign of what the next write will cost.
            double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
            (Saved, cost) = (progress, services.Health.Failures == failures ? seconds : cost);
            services.Metrics.Checkpoints.Add(1);
            services.Metrics.CheckpointSize.Record(bytes);
            services.Metrics.CheckpointDuration.Record(seconds);
        }
    }

    /// <summary>A routine checkpoint waits for its turn, and is dropped if the last one comes first.</summary>
    private async Task WriteInTurnAsync(Func<Task> write)
    {
        Task turn = services.RoutineWrites.WaitAsync(outdated.Token);
        await turn.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (turn.IsCanceled)
        {
            return;
        }

        try
        {
            await write();
        }
        finally
        {
            services.RoutineWrites.Release();
        }
    }
}
