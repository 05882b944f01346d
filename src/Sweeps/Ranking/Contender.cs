using Sfls.Algorithms;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Ranking;

internal enum NoScore { Pending, Running, Infeasible, Diverged, Failed }

/// <summary>A configuration, which is the rows that differ only in their seed, scored at one rung.</summary>
internal sealed class Contender
{
    /// <summary>Scores the seeds at a rung. One that may not score counts as <paramref name="noDecrease"/>.</summary>
    public Contender(TrialRow[] seeds, int rung, double noDecrease)
    {
        Seeds = seeds;
        Rung = rung;
        double sum = 0, squares = 0;
        foreach (TrialRow seed in seeds)
        {
            sum += seed.Decrease(rung) ?? noDecrease;
            Settled &= seed.HasSettled(rung);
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

        Score = sum / seeds.Length;
        foreach (TrialRow seed in seeds)
        {
            squares += Math.Pow((seed.Decrease(rung) ?? noDecrease) - Score, 2);
        }

        Spread = seeds.Length < 2 ? null : Math.Sqrt(squares / (seeds.Length - 1));
    }

    public TrialRow[] Seeds { get; }

    public int Rung { get; }

    /// <summary>The mean decrease of the objective.</summary>
    public double Score { get; }

    /// <summary>The sample standard deviation of the decrease, where there are repeats.</summary>
    public double? Spread { get; }

    public int FeasibleSeeds { get; }

    /// <summary>Whether every seed has finished the rung or failed.</summary>
    public bool Settled { get; } = true;

    public TrialRow? BestSeed { get; }

    /// <summary>Infinite if every seed failed, diverged or has yet to finish.</summary>
    public double LeastViolation { get; } = double.PositiveInfinity;

    /// <summary>Why it has no score, or null if it has one.</summary>
    public NoScore? Unscored => this switch
    {
        { Settled: false } => Seeds.Any(seed => seed.State == TrialState.Running) ? NoScore.Running : NoScore.Pending,
        { FeasibleSeeds: > 0 } => null,
        _ when double.IsFinite(LeastViolation) => NoScore.Infeasible,
        _ => Seeds.Any(seed => seed.Results.Count > Rung) ? NoScore.Diverged : NoScore.Failed,
    };
}
