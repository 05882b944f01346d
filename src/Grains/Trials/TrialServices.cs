using System.Text.Json.Nodes;
using Microsoft.Extensions.Logging;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Data;
using Sfls.Grains.Records;
using Sfls.Grains.Workers;

namespace Sfls.Grains.Trials;

/// <summary>What a silo lends to its trials.</summary>
internal sealed record TrialServices(
    ProblemKinds Kinds, DataCache Cache, StoredData Data, GrainRecords Records, StoreHealth Health,
    WorkerSettings Settings, WorkerPool Pool, ILocalSiloDetails Silo, TrialMetrics Metrics, ILogger<TrialRun> Logger)
{
    private Tuple<string, ProblemSpec>? lastProblem;

    /// <summary>The few routine checkpoints that may be under way, so that a busy store still has room for results and leases.</summary>
    public SemaphoreSlim RoutineWrites { get; init; } = new(4);

    /// <summary>Validates a problem. Trials come in long runs of the same one, so the last is remembered.</summary>
    public ProblemSpec Parse(string problem) => (lastProblem is { } last && last.Item1 == problem
        ? last
        : lastProblem = Tuple.Create(problem, Kinds.Parse(JsonNode.Parse(problem)!.AsObject()))).Item2;

    /// <summary>Files come from the store by hash. Their names are only for messages, and are never opened.</summary>
    public Problem Build(ProblemSpec spec, CancellationToken stop) =>
        spec.Build(new ProblemInputs(file => new DataFile(file.Name, () => Data.Open(file.Sha256, stop)), Cache));
}
