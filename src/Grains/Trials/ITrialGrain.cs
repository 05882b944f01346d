using Sfls.Algorithms;

namespace Sfls.Grains.Trials;

/// <summary>One trial, keyed by its id. It computes for one owner at a time, and only while that owner keeps asking.</summary>
[Alias("sfls.trial")]
internal interface ITrialGrain : IGrainWithStringKey
{
    /// <summary>Starts the order unless it is under way, then answers when it frees its worker or ends, or after a short wait.</summary>
    [Alias("run"), ResponseTimeout("00:00:05")]
    Task<TrialReport> Run(Guid owner, TrialOrder order);

    /// <summary>Asks the owner's run to save a checkpoint and end. <see cref="Run"/> reports when it has.</summary>
    [Alias("stop"), ResponseTimeout("00:00:05")]
    Task Stop(Guid owner);
}

/// <summary>What to run, as JSON that the trial validates for itself. A careful run keeps count of the silos it dies with.</summary>
[GenerateSerializer, Immutable, Alias("sfls.trial-order")]
internal sealed record TrialOrder(string Id, string Problem, string Settings, string Budget, bool Careful);

/// <summary>A trial that is saving has given up its worker, and waits for its result to reach the store.</summary>
internal enum TrialOutcome { Queued, Computing, Saving, Finished, Failed, Stopped, Busy }

[GenerateSerializer, Immutable, Alias("sfls.trial-report")]
internal sealed record TrialReport(TrialOutcome Outcome)
{
    /// <summary>The result when finished, and otherwise the last checkpoint.</summary>
    [Id(0)] public RunSummary? Summary { get; init; }

    /// <summary>How long it has held a worker: zero for a result that was already stored.</summary>
    [Id(1)] public double WorkerSeconds { get; init; }

    [Id(2)] public string? Error { get; init; }

    [Id(3)] public string? Warning { get; init; }

    public bool HasEnded => Outcome is not (TrialOutcome.Queued or TrialOutcome.Computing or TrialOutcome.Saving);
}
