using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Ranking;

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
