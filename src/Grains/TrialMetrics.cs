using System.Diagnostics.Metrics;

namespace Sfls.Grains;

/// <summary>One silo's instruments. Silos that share a process keep their counts apart.</summary>
internal sealed class TrialMetrics
{
    public const string MeterName = "Sfls";

    public TrialMetrics(IMeterFactory factory)
    {
        Meter meter = factory.Create(MeterName);
        Steps = meter.CreateCounter<long>("sfls.steps", "{step}", "Solver steps taken.");
        Trials = meter.CreateCounter<long>("sfls.trials", "{trial}", "Runs of trials that ended, by outcome.");
        Checkpoints = meter.CreateCounter<long>("sfls.checkpoints", "{checkpoint}", "Checkpoints saved.");
        CheckpointSize = meter.CreateHistogram<long>("sfls.checkpoint.size", "By");
        CheckpointDuration = meter.CreateHistogram<double>("sfls.checkpoint.duration", "s");
    }

    public static IReadOnlyList<string> Outcomes { get; } = ["completed", "reused", "failed", "stopped"];

    public Counter<long> Steps { get; }

    public Counter<long> Trials { get; }

    public Counter<long> Checkpoints { get; }

    public Histogram<long> CheckpointSize { get; }

    public Histogram<double> CheckpointDuration { get; }
}
