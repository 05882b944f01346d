using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Runs;

namespace Sfls.Grains.Contracts;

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

    /// <inheritdoc cref="ICampaignGrain.GetState"/>
    [Alias("state")]
    Task<Dictionary<string, string>> GetState();
}

/// <summary>What to run. The trial validates it for itself.</summary>
/// <param name="Id">The trial.</param>
/// <param name="Problem">Its <see cref="ProblemSpec.Json"/>, whose keys only its kind knows.</param>
/// <param name="Settings">As they were completed at planning.</param>
/// <param name="MethodVersion">The version that its method had then.</param>
/// <param name="Budget">With its defaults resolved.</param>
/// <param name="CountCrashes">Whether to keep count of the silos that it dies with.</param>
[GenerateSerializer, Immutable, Alias("sfls.trial-order")]
internal sealed record TrialOrder(string Id, string Problem, SolverSettings Settings, int MethodVersion, Budget Budget, bool CountCrashes);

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

    /// <summary>The run as it is now, which no store has yet.</summary>
    [Id(4)] public RunSummary? Live { get; init; }

    public bool HasEnded => Outcome is not (TrialOutcome.Queued or TrialOutcome.Computing or TrialOutcome.Saving);
}
