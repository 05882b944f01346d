using Sfls.Algorithms;

namespace Sfls.Grains.Search;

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
    public string? Lack =>
        !Settled ? Seeds.Any(seed => seed.State == TrialState.Running) ? "running" : "pending"
        : FeasibleSeeds > 0 ? null
        : double.IsFinite(LeastViolation) ? "infeasible"
        : Seeds.Any(seed => seed.Results.Count > Rung) ? "diverged" : "failed";
}

/// <summary>Where the configurations of one problem stand.</summary>
/// <param name="Ranking">Best first, each as scored at the last rung at which it competed.</param>
/// <param name="Finalists">Those given the full budget after tuning, as scored there. All but the last were lost in it.</param>
/// <param name="Winner">As scored at the full budget. Null until decided, and if no configuration can win.</param>
/// <param name="Decided">Whether there is nothing left to run.</param>
internal sealed record Standings(
    IReadOnlyList<Contender> Ranking, IReadOnlyList<Contender> Finalists, Contender? Winner, bool Decided)
{
    /// <summary>The winner's best seed.</summary>
    public TrialRow? Best => Winner?.BestSeed;

    public RunSummary? BestRun => Best?.Results[Winner!.Rung];

    /// <summary>The ranking with the winner first, which it is not if a better one was lost in its full run.</summary>
    public IEnumerable<Contender> WinnerFirst => Ranking.Where(IsWinner).Concat(Ranking.Where(other => !IsWinner(other)));

    public bool IsWinner(Contender contender) => contender.Seeds[0].Configuration == Best?.Configuration;

    /// <summary>The row that stands for a configuration in a table.</summary>
    public TrialRow Shown(Contender contender) => IsWinner(contender) ? Best! : contender.BestSeed ?? contender.Seeds[0];

    /// <summary>Each row with the last rung that it is to run.</summary>
    public IEnumerable<(TrialRow Row, int Target)> Targets()
    {
        var finals = Finalists.ToDictionary(finalist => finalist.Seeds[0].Configuration, finalist => finalist.Rung);
        return Ranking.SelectMany(contender =>
            contender.Seeds.Select(seed => (seed, finals.GetValueOrDefault(seed.Configuration, contender.Rung))));
    }
}
