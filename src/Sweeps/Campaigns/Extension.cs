using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>The rule for raising a campaign's budget: every run must end where an unbroken one would, and no sooner than before.</summary>
internal static class Extension
{
    /// <summary>The campaign's full budget with <paramref name="more"/> laid over it.</summary>
    /// <exception cref="InputException">That would not simply lengthen every run.</exception>
    public static Budget Check(CampaignDesign design, IReadOnlyList<TrialRow> rows, Budget more)
    {
        if (more.Passes is not null && design.Problems.Any(problem => !problem.HasRows))
        {
            throw new InputException(
                "--passes: this campaign's problem is sampled and has no rows to pass over. Give the limit in --steps.");
        }

        Schedule schedule = design.Schedule;
        Budget asked = schedule.Rungs[^1];
        foreach (IGrouping<Budget, TrialRow> alike in rows.GroupBy(row => row.BudgetAt(schedule, schedule.FullRung)))
        {
            var finalists = alike.Where(row => row.Target == schedule.FullRung);
            RunSummary?[] runs = [.. finalists.Select(row => row.Results.ElementAtOrDefault(row.Target))];
            if (FirstTighter(alike.Key, more, replacesCap: !asked.LimitsWork, runs) is { } key)
            {
                throw new InputException(
                    $"--{key} {(alike.Key.Has(key) ? "would" : "could")} end the runs sooner, not later: the budget is {alike.Key.Key}. "
                    + "Limits count from the start of a run.");
            }
        }

        Budget budget = BudgetKeys.Table.Overlay(asked, BudgetKeys.Write(more));
        if (budget with { Gap = asked.Gap, Seconds = asked.Seconds } != asked)
        {
            CheckSettingsStay(design, rows);
        }
        return budget;
    }

    private static bool Has(this Budget budget, string key) => BudgetKeys.Table[key].Get(budget) is not null;

    /// <summary>A limit that the runs did not have is known to be no tighter only once they have all finished within it.</summary>
    private static string? FirstTighter(Budget old, Budget more, bool replacesCap, RunSummary?[] runs)
    {
        bool AllWithin(Func<RunSummary, bool> isWithin) => runs.Length > 0 && runs.All(run => run is not null && isWithin(run));
        bool Lowers(double? limit, double? was, Func<RunSummary, double?> used) =>
            limit is not null && (was is null ? !replacesCap || !AllWithin(run => used(run) <= limit) : limit < was);

        // No outer iteration is shorter than a step.
        (string Key, bool IsTighter)[] limits =
        [
            ("gap", more.Gap is { } gap && (old.Gap is null ? !AllWithin(run => !(run.ProvedGap <= gap)) : gap > old.Gap)),
            ("passes", Lowers(more.Passes, old.Passes, run => run.Passes)),
            ("steps", Lowers(more.Steps, old.Steps, run => run.Steps)),
            ("outer", Lowers(more.Outer, old.Outer, run => run.Steps)),
            ("seconds", Lowers(more.Seconds, old.Seconds, run => run.Seconds)),
        ];
        return Array.Find(limits, limit => limit.IsTighter).Key;
    }

    private static void CheckSettingsStay(CampaignDesign design, IReadOnlyList<TrialRow> rows)
    {
        foreach (SolverMethod method in rows.DistinctBy(row => row.Settings.Method).Select(row => Solvers.Of(row.Settings)))
        {
            string name = Text.Name(method.Name);
            bool Varies(Entry solver, string key) => design.Grid.ContainsKey(key) || solver.Grid.ContainsKey(key);
            var sections = design.Solvers.Where(solver => Varies(solver, "method") || Json.Text(solver.Settings["method"]) == name);
            if (method.KeySetByBudget is { } key && sections.Any(solver => !Varies(solver, key) && solver.Settings[key] is null))
            {
                throw new InputException(
                    $"The {name} trials took their {key} from the budget, and every step depends on it, so a longer run does not go on "
                    + "from theirs. Put the new budget and a new name in the file: the other trials then go on from their checkpoints. "
                    + $"A campaign that sets solver.{key} can be extended.");
            }
        }
    }
}
