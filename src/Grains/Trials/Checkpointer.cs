using System.Diagnostics;
using Sfls.Algorithms;
using Sfls.Grains.Storage;

namespace Sfls.Grains.Trials;

/// <summary>Saves a solver every few seconds. The write overlaps the computation, and only one is ever under way.</summary>
internal sealed class Checkpointer(Slot slot, Solver solver, GrainRecords records, CancellationToken stop)
{
    private const double ShortestSeconds = 2, LongestSeconds = 4, SpacingPerCost = 20;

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
        if (eager || Stopwatch.GetElapsedTime(last).TotalSeconds >= Math.Clamp(SpacingPerCost * cost, ShortestSeconds, LongestSeconds))
        {
            _ = SaveAsync();
        }
    }

    /// <summary>Takes the solver's state before it returns, and completes when that is stored.</summary>
    public Task SaveAsync()
    {
        last = Stopwatch.GetTimestamp();
        byte[] state = solver.Save();
        (Count, LastBytes) = (Count + 1, state.Length);
        return writing = WriteAsync(writing, state, solver.Progress, last);
    }

    private async Task WriteAsync(Task earlier, byte[] state, RunSummary progress, long began)
    {
        await earlier;
        await records.WriteAsync(slot, state, stop);
        (Saved, cost) = (progress, Stopwatch.GetElapsedTime(began).TotalSeconds);
        Telemetry.Checkpoints.Add(1);
        Telemetry.CheckpointSize.Record(state.Length);
        Telemetry.CheckpointDuration.Record(cost);
    }
}
