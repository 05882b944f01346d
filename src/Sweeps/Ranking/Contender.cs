using Sfls.Algorithms;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Ranking;

internal enum NoScore { Pending, Running, Infeasible, Diverged, Failed, Skipped, BreaksLimit }

/// <summary>A configuration, which is the rows that differ only in their seed or fold, scored at one rung.</summary>
internal sealed class Contender
{
    /// <summary>Scores the seeds at a rung. One that may not score counts as <paramref name="noDecrease"/>, unless skipped.</summary>
    public Contender(TrialRow[] seeds, int rung, double noDecrease)
    {
        (Seeds, Rung) = (seeds, rung);
        foreach (TrialRow seed in seeds)
        {
            Settled &= seed.HasSettled(rung);
            CountedSeeds += seed.IsSkippedAt(rung) ? 0 : 1;
            if (seed.Results.Count > rung && seed.Results[rung] is { Status: not RunStatus.Diverged, MaxViolation: var violation })
            {
                LeastViolation = double.MinNumber(LeastViolation, violation);
            }

            if (seed.Scoring(rung) is { } run)
            {
                FeasibleSeeds++;
                BestSeed = BestSeed is null || run.Objective < BestSeed.Results[rung].Objective ? seed : BestSeed;
            }
        }

        double[] scores;
        if (HasFolds)
        {
            Validation = Validation.Of(seeds, rung);
            scores = [.. Validation?.Objectives.Select(objective => -objective) ?? []];
            (LeastViolation, BestSeed) = (Validation?.Pooled.MaxViolation ?? double.PositiveInfinity, CanWin ? seeds[0] : null);
        }
        else
        {
            scores = [.. seeds.Where(seed => !seed.IsSkippedAt(rung)).Select(seed => seed.Decrease(rung) ?? noDecrease)];
        }

        Score = scores is [] ? noDecrease : scores.Sum() / scores.Length;
        Spread = scores.Length < 2 ? null : Math.Sqrt(scores.Sum(score => Math.Pow(score - Score, 2)) / (scores.Length - 1));
    }

    public TrialRow[] Seeds { get; }

    public int Rung { get; }

    public bool HasFolds => Seeds[0].Fold > 0;

    /// <summary>Where it has folds and all have finished, how it did on their held-out rows.</summary>
    public Validation? Validation { get; }

    /// <summary>The mean decrease of the objective or, where it has folds, their mean held-out objective negated.</summary>
    public double Score { get; }

    /// <summary>The sample standard deviation of the scores, where there are repeats.</summary>
    public double? Spread { get; }

    /// <summary>The seeds that were not skipped.</summary>
    public int CountedSeeds { get; }

    public int FeasibleSeeds { get; }

    public bool CanWin => HasFolds ? FeasibleSeeds == Seeds.Length && Validation is { Pooled.Broken: null } : FeasibleSeeds > 0;

    /// <summary>Whether every seed has finished the rung, failed or been skipped.</summary>
    public bool Settled { get; } = true;

    /// <summary>Folds have different rows, so none of them is best, and the first stands for them.</summary>
    public TrialRow? BestSeed { get; }

    /// <summary>Infinite if every seed failed, diverged or has yet to finish. Where it has folds, it is of their held-out rows.</summary>
    public double LeastViolation { get; } = double.PositiveInfinity;

    /// <summary>Why it has no score, or null if it has one.</summary>
    public NoScore? Unscored => this switch
    {
        { Settled: false } => Seeds.Any(seed => seed.State == TrialState.Running) ? NoScore.Running : NoScore.Pending,
        { CanWin: true } => null,
        _ when CountedSeeds < (HasFolds ? Seeds.Length : 1) => NoScore.Skipped,
        { Validation: not null } when FeasibleSeeds == Seeds.Length => NoScore.BreaksLimit,
        _ when double.IsFinite(LeastViolation) => NoScore.Infeasible,
        _ => Seeds.Any(seed => seed.Results.ElementAtOrDefault(Rung)?.Status == RunStatus.Diverged) ? NoScore.Diverged : NoScore.Failed,
    };
}
