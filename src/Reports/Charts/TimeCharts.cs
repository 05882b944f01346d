using Sfls.Algorithms;
using Sfls.Common;
using Sfls.Reports.Markup;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Charts;

/// <summary>Charts of work as it goes: running trials, and the best answer against the time spent.</summary>
internal static class TimeCharts
{
    public static Html Running(LiveTrial trial)
    {
        Curve objective = new("best checked objective", Pen.All[0],
            trial.Trace.Select(point => new ChartPoint(point.Work, point.Objective, point.Feasible ? Mark.Marker : Mark.Cross)));
        Curve bound = new("proved lower bound", Pen.All[1], trial.Trace.Select(point => new ChartPoint(point.Work, point.LowerBound)));
        bool proves = trial.Trace.Any(point => double.IsFinite(point.LowerBound));
        string gap = trial.Latest?.ProvedGap is { } proved ? $": proved gap {Text.Rounded(100 * proved, digits: 2)}%" : "";
        return new Chart(trial.Latest?.Passes is null ? "steps" : "passes", "objective", proves ? [objective, bound] : [objective])
            .Figure((trial.Label == "" ? trial.Id : trial.Label) + gap, legend: proves);
    }

    /// <summary>A staircase for each of some rankings, which must be of one problem.</summary>
    public static Html BestSoFar(IReadOnlyList<(string Name, Standings Standings)> rankings)
    {
        List<ChartPoint>[] stairs = [.. rankings.Select(ranking => Staircase(ranking.Standings))];
        double longest = stairs.Max(steps => steps is [.., var last] ? last.X : 0);
        (string unit, double seconds) = longest > 6000 ? ("hours", 3600) : longest > 300 ? ("minutes", 60) : ("seconds", 1);
        Curve[] curves = [.. rankings.Select((ranking, i) =>
            new Curve(ranking.Name, Pen.All[i], stairs[i].Select(point => point with { X = point.X / seconds })))];
        string height = rankings[0].Standings.HasFolds ? "held-out objective" : "feasible objective";
        return stairs.All(steps => steps is []) ? Html.None
            : new Chart($"the workers' {unit}, in the order of the plan", height, curves)
                .Figure("The best so far", legend: curves.Length > 1);
    }

    /// <summary>Workers' time, unlike the clock's, leaves pauses and outages out, and is the same on a laptop and a cluster.</summary>
    private static List<ChartPoint> Staircase(Standings standings)
    {
        List<ChartPoint> steps = [];
        double spent = 0;
        foreach ((double seconds, double? objective) in standings.HasFolds ? Configurations(standings) : Runs(standings))
        {
            spent += Math.Max(0, seconds);
            if (objective is { } value && (steps is [] || value < steps[^1].Y))
            {
                steps.AddRange(steps is [] ? [] : [new(spent, steps[^1].Y)]);
                steps.Add(new(spent, value, Mark.Marker));
            }
        }

        return steps is [] ? [] : [.. steps, new(spent, steps[^1].Y)];
    }

    private static IEnumerable<(double, double?)> Configurations(Standings standings) =>
        standings.Ranking.OrderBy(contender => contender.Seeds[0].Position).Select(contender =>
            (contender.Seeds.Sum(fold => fold.Latest?.Seconds ?? 0), contender.CanWin ? contender.Validation?.Objective : null));

    private static IEnumerable<(double, double?)> Runs(Standings standings)
    {
        TrialRow[] rows = [.. standings.Ranking.SelectMany(contender => contender.Seeds).OrderBy(row => row.Position)];
        for (int rung = 0, last = rows.Max(row => row.Results.Count); rung <= last; rung++)
        {
            foreach (TrialRow row in rows)
            {
                bool unfinished = rung == row.Results.Count && row.State is TrialState.Running or TrialState.Pending;
                if ((rung < row.Results.Count ? row.Results[rung] : unfinished ? row.Progress : null) is { } run)
                {
                    yield return (run.Seconds - (rung > 0 ? row.Results[rung - 1].Seconds : 0),
                        run is { Feasible: true, Status: not RunStatus.Diverged } ? run.Objective : null);
                }
            }
        }
    }
}
