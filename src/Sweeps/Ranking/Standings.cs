using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Ranking;

/// <summary>Where the configurations of one problem stand.</summary>
/// <param name="Ranking">Best first, each as scored at the last rung at which it competed.</param>
/// <param name="Finalists">
/// Those given the full budget after tuning, or all the rows after their folds, as scored there. All but the last were lost in it.
/// </param>
/// <param name="Winner">As scored at the full budget. Null until decided, and if no configuration can win.</param>
/// <param name="Decided">Whether there is nothing left to run.</param>
internal sealed record Standings(
    IReadOnlyList<Contender> Ranking, IReadOnlyList<Contender> Finalists, Contender? Winner, bool Decided)
{
    /// <summary>The configuration whose folds have won, while it lacks the trials that fit it on all the rows.</summary>
    public Contender? ToRefit { get; init; }

    /// <summary>Whether the configurations compete on held-out rows.</summary>
    public bool HasFolds => Ranking[0].HasFolds;

    /// <summary>The winner's best seed.</summary>
    public TrialRow? Best => Winner?.BestSeed;

    public RunSummary? BestRun => Best?.Results[Winner!.Rung];

    /// <summary>The ranking with the winner first, which it is not if a better one was lost in its full run.</summary>
    public IEnumerable<Contender> WinnerFirst => Ranking.Where(IsWinner).Concat(Ranking.Where(other => !IsWinner(other)));

    /// <summary>
    /// The trial with the best feasible point so far, whether or not it has finished. With folds, it is of the best configuration so far.
    /// </summary>
    public TrialRow? Leader()
    {
        TrialRow? best = (HasFolds ? Finalists : Ranking).SelectMany(contender => contender.Seeds)
            .Where(row => row.State is not (TrialState.Failed or TrialState.Skipped))
            .Where(row => row.Latest is { Feasible: true, Status: not RunStatus.Diverged })
            .MinBy(row => row.Latest!.Objective);
        return best ?? (HasFolds ? Ranking.FirstOrDefault(contender => contender.CanWin)?.BestSeed : null);
    }

    public bool IsWinner(Contender contender) => contender.Seeds[0].Configuration == Best?.Configuration;

    /// <summary>The row that stands for a configuration in a table.</summary>
    public TrialRow Shown(Contender contender) => IsWinner(contender) ? Best! : contender.BestSeed ?? contender.Seeds[0];

    /// <summary>Each row with the last rung that it is to run. A refit whose configuration no longer leads is left as it is.</summary>
    public IEnumerable<(TrialRow Row, int Target)> Targets()
    {
        HashSet<int> finals = [.. Finalists.Select(finalist => finalist.Seeds[0].Position)];
        return Ranking.Where(contender => !finals.Contains(contender.Seeds[0].Position)).Concat(Finalists)
            .SelectMany(contender => contender.Seeds.Select(seed => (seed, contender.Rung)));
    }
}
