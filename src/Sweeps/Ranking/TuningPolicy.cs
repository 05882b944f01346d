using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Ranking;

/// <summary>
/// Successive halving, of which the paper's protocol is the case of one short rung. It is a pure function of a problem's
/// rows, and decides a rung only once all of it has settled, so neither workers nor crashes can change the outcome.
/// </summary>
internal static class TuningPolicy
{
    /// <summary>Ranks the rows of one problem. Its targets change only when a rung has drained, or after a retry.</summary>
    /// <param name="schedule">The budgets.</param>
    /// <param name="rows">The problem's.</param>
    /// <param name="certifies">Whether a refit is tested on rows that are set aside. Those must not choose, so only one is tried.</param>
    public static Standings Rank(Schedule schedule, IEnumerable<TrialRow> rows, bool certifies = false)
    {
        TrialRow[][] configurations =
            [.. rows.Where(row => !row.IsRefit).GroupBy(row => row.Configuration).Select(seeds => seeds.ToArray())];
        var field = Score(configurations, rung: 0);
        List<Contender> dropped = [];
        for (int rung = 1; rung < schedule.FullRung && field.All(contender => contender.Settled); rung++)
        {
            // A very short run may end before its first feasible point, so the least violating ones fill spare places.
            int places = Math.Min(
                schedule.Places(rung, configurations.Length), field.Count(contender => double.IsFinite(contender.LeastViolation)));
            dropped.InsertRange(0, field.Skip(places));
            field = Score([.. field.Take(places).Select(contender => contender.Seeds)], rung);
        }

        List<Contender> ranking = [.. field, .. dropped];
        if (!field.All(contender => contender.Settled))
        {
            return new Standings(ranking, [], Winner: null, Decided: false);
        }

        if (ranking[0].HasFolds)
        {
            ILookup<int, TrialRow> refits = rows.Where(row => row.IsRefit).ToLookup(row => row.Configuration);
            return RunFinals(ranking, schedule.FullRung, certifies ? 1 : ranking.Count, contender =>
                refits[contender.Seeds[0].Configuration].ToArray() is var seeds
                    && seeds.Length == contender.Seeds.Count(row => row.Fold == 1)
                    ? seeds
                    : null);
        }

        return schedule.IsTuned
            ? RunFinals(ranking, schedule.FullRung, ranking.Count, contender => contender.Seeds)
            : new Standings(ranking, [], ranking.FirstOrDefault(contender => contender.CanWin), Decided: true);
    }

    /// <summary>Gives the full budget to the best, and to the next best for as long as each is lost in its full run.</summary>
    private static Standings RunFinals(List<Contender> ranking, int fullRung, int most, Func<Contender, TrialRow[]?> finalRows)
    {
        List<Contender> finalists = [];
        foreach (var contender in ranking.Where(contender => contender.CanWin).Take(most))
        {
            if (finalRows(contender) is not { } seeds)
            {
                return new Standings(ranking, finalists, Winner: null, Decided: false) { ToRefit = contender };
            }

            var finalist = Score([seeds], fullRung)[0];
            finalists.Add(finalist);
            if (!finalist.Settled || finalist.CanWin)
            {
                return new Standings(ranking, finalists, finalist.Settled ? finalist : null, finalist.Settled);
            }
        }

        return new Standings(ranking, finalists, Winner: null, Decided: true);
    }

    /// <summary>The configurations as they did at one rung, best first.</summary>
    public static List<Contender> Score(TrialRow[][] configurations, int rung)
    {
        // From an infeasible start the objective may have to rise, and a lost seed must not then outscore a feasible one.
        double noDecrease = Math.Min(0, configurations.SelectMany(seeds => seeds).Min(seed => seed.Decrease(rung)) ?? 0);
        List<Contender> field = [.. configurations.Select(seeds => new Contender(seeds, rung, noDecrease))];
        field.Sort(BetterFirst);
        return field;
    }

    private static int BetterFirst(Contender a, Contender b)
    {
        int order = (a.CanWin, b.CanWin) switch
        {
            (true, true) => b.Score.CompareTo(a.Score),
            (false, false) => a.LeastViolation.CompareTo(b.LeastViolation),
            (var feasible, _) => feasible ? -1 : 1,
        };
        return order != 0 ? order : a.Seeds[0].Configuration.CompareTo(b.Seeds[0].Configuration);
    }
}
