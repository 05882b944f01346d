using Sfls.Algorithms;
using Sfls.Sweeps.Trials;

namespace Sfls.Commands;

/// <summary>How many of a sweep's trials are in each state.</summary>
/// <param name="Trials">All of them.</param>
/// <param name="Running">Those on a worker now.</param>
/// <param name="Completed">Those that have finished all that has been asked of them so far.</param>
/// <param name="Failed">Those that ended in an error.</param>
public readonly record struct SweepProgress(int Trials, int Running, int Completed, int Failed);

/// <summary>The outcome of a sweep.</summary>
public sealed class SweepResult
{
    internal SweepResult(bool completed, int reused, IReadOnlyList<SweepTrial> trials, IReadOnlyList<SweepWinner?> winners) =>
        (Completed, Reused, Trials, Winners) = (completed, reused, trials, winners);

    /// <summary>False if someone cancelled the campaign first.</summary>
    public bool Completed { get; }

    /// <summary>How many trials the store already had in full.</summary>
    public int Reused { get; }

    /// <summary>One for each point of the grid.</summary>
    public IReadOnlyList<SweepTrial> Trials { get; }

    /// <summary>One for each problem; null where no trial found a feasible point.</summary>
    public IReadOnlyList<SweepWinner?> Winners { get; }
}

/// <summary>The best trial of a problem.</summary>
public sealed class SweepWinner
{
    internal SweepWinner(SweepTrial trial, RunResult result) => (Trial, Result) = (trial, result);

    /// <summary>The best seed of the best configuration.</summary>
    public SweepTrial Trial { get; }

    /// <summary>Its full run, with the answer.</summary>
    public RunResult Result { get; }
}

/// <summary>One point of a sweep's grid, as last saved.</summary>
public sealed class SweepTrial
{
    private readonly TrialRow row;

    internal SweepTrial(TrialRow row, string problem) => (this.row, Problem) = (row, problem);

    /// <summary>Names the trial in the store, as for <c>sfls results --trial</c>.</summary>
    public string Id => row.Id;

    /// <summary>A label that tells its problem from the sweep's others.</summary>
    public string Problem { get; }

    /// <summary>The settings, with defaults filled in.</summary>
    public SolverSettings Solver => row.Settings;

    /// <summary>Why it failed, or null.</summary>
    public string? Error => row.Error;

    /// <summary>The objective at its best point, or null if it never ran.</summary>
    public double? Objective => row.Latest?.Objective;

    /// <summary>Whether that point was checked and found feasible.</summary>
    public bool Feasible => row.Latest?.Feasible ?? false;
}
