using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;

namespace Sfls.Sweeps.Trials;

internal enum TrialState { Pending, Running, Completed, Failed, Skipped }

/// <summary>One grid point of a campaign, and what the campaign has learnt about it.</summary>
/// <param name="Position">Its index in the campaign. Ties go to the lower one.</param>
/// <param name="Id">The content hash that names the trial in the store.</param>
/// <param name="Problem">An index into <see cref="CampaignDesign.Problems"/>.</param>
/// <param name="Configuration">Shared by the rows that differ only in their seed or fold: the position of the first of them.</param>
/// <param name="Settings">With defaults filled in.</param>
internal sealed record TrialRow(int Position, string Id, int Problem, int Configuration, SolverSettings Settings)
{
    /// <summary>Under <c>select</c>, the values that it gives the problem's competing keys, as JSON. Otherwise null.</summary>
    public string? Choice { get; init; }

    /// <summary>The fold that it holds out, from 1, or 0 if it is fitted on all the training rows.</summary>
    public int Fold { get; init; }

    /// <summary>Whether it fits a configuration again on all the rows, after its folds had won.</summary>
    public bool IsRefit => Choice is not null && Fold == 0;

    /// <summary>The version that its method had when it was planned, which is part of its id.</summary>
    public int MethodVersion { get; init; } = 1;

    /// <summary>Its method's default budget when it was planned. A later release's default does not change it.</summary>
    public Budget DefaultBudget { get; init; } = new();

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

    /// <summary>The limits that its run of a rung obeys.</summary>
    public Budget BudgetAt(Schedule schedule, int rung) => schedule.Rungs[rung].Or(DefaultBudget);

    /// <summary>The budget under which a finished rung's result is stored: an earlier rung's, where that result was kept.</summary>
    public Budget ResultBudget(Schedule schedule, int rung) =>
        rung > 0 && Results[rung] == Results[rung - 1] ? ResultBudget(schedule, rung - 1) : BudgetAt(schedule, rung);

    /// <summary>Forgets its results from a rung on. The store keeps them, so they cost nothing if they are asked for again.</summary>
    public TrialRow Forget(int rung) => Results.Count <= rung ? this : this with
    {
        Results = [.. Results.Take(rung)],
        Progress = Target >= rung ? Results[rung] : null,
        State = Target >= rung && State == TrialState.Completed ? TrialState.Pending : State,
    };

    /// <summary>Whether nothing more will be learnt about the rung without a retry.</summary>
    public bool HasSettled(int rung) => Results.Count > rung || State is TrialState.Failed or TrialState.Skipped;

    /// <summary>Whether the user dropped it before it had finished the rung.</summary>
    public bool IsSkippedAt(int rung) => State == TrialState.Skipped && Results.Count <= rung;

    /// <summary>The rung's result if it may score: finished, feasible, and not diverged so far.</summary>
    public RunSummary? Scoring(int rung) => Results.Count > rung && Results[rung].Feasible && !DivergedBy(rung) ? Results[rung] : null;

    /// <summary>How far the rung's best feasible objective lies below the start's, or null if the rung may not score.</summary>
    public double? Decrease(int rung) => Scoring(rung) is { } run ? run.StartObjective - run.Objective : null;

    private bool DivergedBy(int rung) => rung >= 0 && (Results[rung].Status == RunStatus.Diverged || DivergedBy(rung - 1));
}
