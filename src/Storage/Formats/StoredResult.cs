using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;
using Sfls.Storage.Records;

namespace Sfls.Storage.Formats;

/// <summary>A trial's result under one budget, and where it came from.</summary>
/// <param name="Run">The result.</param>
/// <param name="Version">Of the program that finished it.</param>
/// <param name="Silo">The name of the silo that finished it.</param>
/// <param name="Finished">When.</param>
/// <param name="Checkpoints">How many the trial had saved by then.</param>
/// <param name="CheckpointBytes">The size of the last.</param>
internal sealed record StoredResult(
    RunResult Run, string Version, string Silo, DateTimeOffset Finished, int Checkpoints, long CheckpointBytes)
{
    /// <summary>Whether its weights were removed to free their space. Its other numbers are whole.</summary>
    public bool IsPruned { get; private init; }

    /// <summary>Null where the problem holds no rows out, and in a result of release 1.0.</summary>
    public HeldOutScore? HeldOut { get; init; }

    /// <summary>What it was computed on, as far as that decides its bits. Null in a result of release 1.0.</summary>
    public string? Platform { get; init; }

    public RunSummary Summary => Run.Summary with { HeldOut = HeldOut };

    public static StoredResult FromBytes(byte[] bytes) => Archives.Read<StoredResult>(RunResult.FormatVersion, bytes, Transfer);

    public byte[] ToBytes() => Archives.Write(RunResult.FormatVersion, this, Transfer);

    public StoredResult Prune() => this with { Run = Run with { Point = [], Unconstrained = [] }, IsPruned = true };

    private static StoredResult Transfer(StoredResult? stored, StateArchive archive) => new(
        (stored?.Run ?? new()).Transfer(archive),
        archive.Text(stored?.Version),
        archive.Text(stored?.Silo),
        archive.Time(stored?.Finished),
        archive.Value(stored?.Checkpoints ?? 0),
        archive.Version >= 3 ? archive.Value(stored?.CheckpointBytes ?? 0) : archive.Value(0))
    {
        IsPruned = archive.Version >= 3 && archive.Value(stored?.IsPruned ?? false),
        HeldOut = archive.Version >= 3 ? archive.HeldOut(stored?.HeldOut) : null,
        Platform = archive.Version >= 3 && archive.Text(stored?.Platform) is { Length: > 0 } platform ? platform : null,
    };
}
