using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>Estimates a running campaign's remaining seconds from the pace of its own trials.</summary>
internal static class TimeLeft
{
    /// <summary>Null while nothing is running, or too little is known.</summary>
    public static double? Estimate(CampaignView campaign)
    {
        int workers = campaign.Count(TrialState.Running);
        Schedule schedule = campaign.Design.Schedule;
        var overall = campaign.Rows.GroupBy(row => row.Settings.Method)
            .ToDictionary(same => (int?)same.Key ?? -1, same => Costs(schedule, [.. same]));
        double? total = 0;
        foreach (TrialRow[] rows in campaign.Rows.GroupBy(row => row.Problem, (_, rows) => rows.ToArray()))
        {
            TrialRow[] open = [.. rows.Where(row => row.State is TrialState.Pending or TrialState.Running)];

            // One method's pace says little about another's.
            foreach (var same in rows.GroupBy(row => row.Settings.Method))
            {
                double?[] usual = [.. Costs(schedule, [.. same]).Zip(overall[(int?)same.Key ?? -1], (own, others) => own ?? others)];
                foreach (TrialRow row in same.Where(row => row.State is TrialState.Pending or TrialState.Running))
                {
                    total += Share(Remaining(schedule, row, usual[row.Target]), workers);
                }
            }

            double?[] costs = [.. Costs(schedule, rows).Select((own, rung) => own ?? overall.Values.Average(others => others[rung]))];
            int configurations = rows.DistinctBy(row => row.Configuration).Count();
            for (int rung = open is [] ? costs.Length : open.Max(row => row.Target) + 1; rung < costs.Length; rung++)
            {
                int runners = (int)((long)schedule.Places(rung, configurations) * rows.Length / configurations);
                total += Share(runners * (costs[rung] - costs[rung - 1]), Math.Min(workers, runners * campaign.Design.Problems.Count));
            }
        }

        return workers == 0 ? null : total;
    }

    /// <summary>A trial that has outlasted the usual cost is taken to run to its cap, at its own pace.</summary>
    private static double? Remaining(Schedule schedule, TrialRow row, double? usual) => row.Latest is { } run && run.Seconds > usual
        ? (AtPace(row.BudgetAt(schedule, row.Target), run.Seconds, run.Steps, run.Passes ?? 0) ?? usual) - run.Seconds
        : usual - (row.Latest?.Seconds ?? 0);

    private static double? AtPace(Budget budget, double seconds, double steps, double passes) =>
        new[] { budget.Seconds, budget.Steps * seconds / steps, budget.Passes * seconds / passes }
            .Where(cost => cost is { } known && double.IsFinite(known)).Min();

    private static double? Share(double? seconds, int workers) =>
        seconds is { } work ? Math.Max(0, work) / Math.Max(1, workers) : null;

    /// <summary>The seconds from a trial's start to the end of each rung: as seen there, or else at the pace so far.</summary>
    private static double?[] Costs(Schedule schedule, IReadOnlyList<TrialRow> rows)
    {
        RunSummary[] runs = [.. rows.Select(row => row.Latest).OfType<RunSummary>()];
        double seconds = runs.Sum(run => run.Seconds);
        double steps = runs.Sum(run => (double)run.Steps), passes = runs.Sum(run => run.Passes ?? 0);
        return
        [
            .. schedule.Rungs.Select((budget, rung) =>
                rows.Where(row => row.Results.Count > rung).Average(row => (double?)row.Results[rung].Seconds)
                ?? AtPace(budget, seconds, steps, passes)),
        ];
    }
}
