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
        double[] decreases = [.. seeds.Select(seed => seed.Decrease(rung) ?? noDecrease)];
        Score = decreases.Average();
        Spread = seeds.Length < 2 ? null : Math.Sqrt(decreases.Sum(value => Math.Pow(value - Score, 2)) / (seeds.Length - 1));
        FeasibleSeeds = seeds.Count(seed => seed.Scoring(rung) is not null);
        Settled = seeds.All(seed => seed.HasSettled(rung));
        BestSeed = seeds.Where(seed => seed.Scoring(rung) is not null).MinBy(seed => seed.Results[rung].Objective);
        LeastViolation = seeds.Min(seed =>
            seed.Results.Count > rung && seed.Results[rung] is { Status: not RunStatus.Diverged } run
                ? run.MaxViolation
                : double.PositiveInfinity);
    }

    public TrialRow[] Seeds { get; }

    public int Rung { get; }

    /// <summary>The mean decrease of the objective.</summary>
    public double Score { get; }

    /// <summary>The sample standard deviation of the decrease, where there are repeats.</summary>
    public double? Spread { get; }

    public int FeasibleSeeds { get; }

    /// <summary>Whether every seed has finished the rung or failed.</summary>
    public bool Settled { get; }

    public TrialRow? BestSeed { get; }

    /// <summary>Infinite if every seed failed, diverged or has yet to finish.</summary>
    public double LeastViolation { get; }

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
    public IEnumerable<Contender> WinnerFirst => Ranking.OrderByDescending(IsWinner);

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
