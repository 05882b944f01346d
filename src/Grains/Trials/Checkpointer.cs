using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Sfls.Algorithms.Runs;
using Sfls.Grains.Records;

namespace Sfls.Grains.Trials;

/// <summary>Saves a solver every few seconds. The write overlaps the computation, and only one is ever under way.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A cancellation source without a timer holds nothing to free.")]
internal sealed class Checkpointer(Slot slot, Solver solver, TrialServices services, CancellationToken stop)
{
    private const double ShortestSeconds = 2, LongestSeconds = 4, SpacingPerCost = 20;

    private readonly CancellationTokenSource outdated = new();
    private readonly int restoredVersion = slot.Version;
    private long last = Stopwatch.GetTimestamp();
    private double cost;
    private Task writing = Task.CompletedTask;

    /// <summary>The checkpoints taken in the trial's life, this run's included.</summary>
    public int Count { get; private set; } = slot.Version;

    public int LastBytes { get; private set; }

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
        else if (Stopwatch.GetElapsedTime(last).TotalSeconds >= Math.Clamp(SpacingPerCost * cost, ShortestSeconds, LongestSeconds))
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
            LastBytes = solver.Save().Length;
            return;
        }

        Func<Task> write = Snapshot();
        outdated.Cancel();
        await writing;
        await write();
    }

    /// <summary>Takes the solver's state now, and returns what stores it.</summary>
    private Func<Task> Snapshot()
    {
        (long began, byte[] state, RunSummary progress) = (last = Stopwatch.GetTimestamp(), solver.Save(), solver.Progress);
        (Count, LastBytes) = (Count + 1, state.Length);
        return async () =>
        {
            await services.Records.WriteAsync(slot, state, stop);
            (Saved, cost) = (progress, Stopwatch.GetElapsedTime(began).TotalSeconds);
            services.Metrics.Checkpoints.Add(1);
            services.Metrics.CheckpointSize.Record(state.Length);
            services.Metrics.CheckpointDuration.Record(cost);
        };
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
