using Sfls.Algorithms;
using Sfls.Storage.Records;

namespace Sfls.Storage.Formats;

/// <summary>
/// Release 1.0 left a default budget unresolved until a trial ran, and filed results under the budget as it was asked for. These
/// numbers are that release's, and must never change.
/// </summary>
internal static class FirstRelease
{
    private static readonly Budget AdaptiveOnRows = new() { Passes = 2000, Gap = 0.01 };
    private static readonly Budget AdaptiveSampled = new() { Steps = 100_000, Gap = 0.01 };
    private static readonly Budget PaperOnRows = new() { Passes = 200 }, PaperSampled = new() { Steps = 20_000 };

    public static Budget DefaultBudget(SolverSettings settings, bool hasRows) => settings.Method == Method.Adaptive
        ? hasRows ? AdaptiveOnRows : AdaptiveSampled
        : hasRows ? PaperOnRows : PaperSampled;

    /// <summary>The budgets that, as they were asked for, may have stood for this one.</summary>
    public static IEnumerable<Budget> AskedFor(Budget resolved) =>
        new Budget[] { new(), new() { Gap = resolved.Gap } }.Distinct().Where(asked =>
            Array.Exists([AdaptiveOnRows, AdaptiveSampled, PaperOnRows, PaperSampled], byDefault => asked.Or(byDefault) == resolved));

    /// <summary>The result that 1.0 stored for a trial under a default budget that meant <paramref name="budget"/>, or null.</summary>
    public static async Task<StoredResult?> ResultAsync(string trial, Budget budget, Func<RecordId, Task<byte[]?>> read)
    {
        foreach (Budget asked in AskedFor(budget))
        {
            if (await read(RecordId.Result(trial, asked.Key)) is { } bytes && StoredResult.FromBytes(bytes) is var stored
                && asked.Or(DefaultBudget(stored.Run.Solver, stored.Run.Passes is not null)) == budget)
            {
                return stored;
            }
        }
        return null;
    }
}
