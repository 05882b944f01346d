using Sfls.Algorithms;

namespace Sfls.Grains.Search;

internal enum TrialState { Pending, Running, Completed, Failed }

/// <summary>One grid point of a campaign, and what the campaign has learnt about it.</summary>
/// <param name="Position">Its index in the plan. Ties go to the lower one.</param>
/// <param name="Id">The content hash that names the trial in the store.</param>
/// <param name="Problem">An index into <see cref="CampaignDesign.Problems"/>.</param>
/// <param name="Configuration">Shared by the rows that differ only in their seed: the position of the first of them.</param>
/// <param name="Settings">With defaults filled in.</param>
internal sealed record TrialRow(int Position, string Id, int Problem, int Configuration, SolverSettings Settings)
{
    /// <summary>Completed once the row has finished its <see cref="Target"/>.</summary>
    public TrialState State { get; init; }

    /// <summary>The last rung that the policy has given it. A row runs the rungs up to this one in turn.</summary>
    public int Target { get; init; }

    /// <summary>The result of each finished rung, in order.</summary>
    public IReadOnlyList<RunSummary> Results { get; init; } = [];

    /// <summary>The last checkpoint of an unfinished rung.</summary>
    public RunSummary? Progress { get; init; }

    /// <summary>Whether the store held every result of this row before the campaign asked for it.</summary>
    public bool Reused { get; init; }

    /// <summary>Every failed attempt, oldest first. They are kept after a successful retry.</summary>
    public IReadOnlyList<string> Errors { get; init; } = [];

    public string? Error => State == TrialState.Failed && Errors.Count > 0 ? Errors[^1] : null;

    /// <summary>The trial as last saved.</summary>
    public RunSummary? Latest => (State == TrialState.Completed ? null : Progress) ?? (Results.Count > 0 ? Results[^1] : null);

    /// <summary>Whether nothing more will be learnt about the rung without a retry.</summary>
    public bool HasSettled(int rung) => Results.Count > rung || State == TrialState.Failed;

    /// <summary>The rung's result if it may score: finished, feasible, and not diverged so far.</summary>
    public RunSummary? Scoring(int rung) => Results.Count > rung && Results[rung].Feasible && !DivergedBy(rung) ? Results[rung] : null;

    /// <summary>How far the rung's best feasible objective lies below the start's, or null if the rung may not score.</summary>
    public double? Decrease(int rung) => Scoring(rung) is { } run ? run.StartObjective - run.Objective : null;

    private bool DivergedBy(int rung) => rung >= 0 && (Results[rung].Status == RunStatus.Diverged || DivergedBy(rung - 1));
}
