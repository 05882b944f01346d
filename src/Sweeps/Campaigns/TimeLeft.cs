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
        double?[] overall = Costs(schedule, campaign.Rows);
        double? total = 0;
        foreach (TrialRow[] rows in campaign.Rows.GroupBy(row => row.Problem, (_, rows) => rows.ToArray()))
        {
            double?[] costs = [.. Costs(schedule, rows).Zip(overall, (own, others) => own ?? others)];
            TrialRow[] open = [.. rows.Where(row => row.State is TrialState.Pending or TrialState.Running)];
            foreach (TrialRow row in open)
            {
                total += Share(costs[row.Target] - (row.Latest?.Seconds ?? 0), workers);
            }

            int configurations = rows.DistinctBy(row => row.Configuration).Count();
            for (int rung = open is [] ? costs.Length : open.Max(row => row.Target) + 1; rung < costs.Length; rung++)
            {
                int runners = (int)((long)schedule.Places(rung, configurations) * rows.Length / configurations);
                total += Share(runners * (costs[rung] - costs[rung - 1]), Math.Min(workers, runners * campaign.Design.Problems.Count));
            }
        }

        return workers == 0 ? null : total;
    }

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
                ?? new[] { budget.Seconds, budget.Steps * seconds / steps, budget.Passes * seconds / passes }
                    .Where(cost => cost is { } known && double.IsFinite(known)).Min()),
        ];
    }
}
