using Sfls.Algorithms;
using Sfls.Reports.Markup;

namespace Sfls.Reports.Charts;

/// <summary>Charts of runs' paths, against passes or, where there are no rows, steps.</summary>
internal static class PathCharts
{
    public static string Unit(RunResult run) => run.Passes is null ? "steps" : "passes";

    /// <summary>The start, and then the iterates that were checked.</summary>
    public static IEnumerable<PathPoint> Checked(RunResult run) => run.Path.Where(point => point.Objective is not null)
        .Prepend(new() { Passes = run.Passes * 0, Objective = run.StartObjective, MaxViolation = run.StartViolation });

    public static double Work(PathPoint point) => point.Passes ?? point.Steps;

    public static bool IsInfeasible(PathPoint point) => !(point.MaxViolation <= RunResult.Tolerance);

    /// <summary>The objective and the worst violation of some runs of one problem.</summary>
    public static Html Progress(IReadOnlyList<(string Name, RunResult Run)> runs, params IEnumerable<Html> moreFigures)
    {
        Curve[] Curves(Func<PathPoint, double?> height) =>
        [
            .. runs.Select((named, i) => new Curve(named.Name, Pen.All[i], Checked(named.Run)
                .Select(point =>
                    new ChartPoint(Work(point), height(point) ?? double.NaN, IsInfeasible(point) ? Mark.Cross : Mark.Marker)))),
        ];
        string unit = Unit(runs[0].Run);
        Chart objective = new(unit, "objective", Curves(point => point.Objective));
        Chart violation = new(unit, "worst violation", Curves(point => point.MaxViolation)) { ZeroLine = true };
        return Html.Of($"""
            {Chart.Legend(objective.Curves, crosses: true)}
            <div class="figures">{objective.Figure("Objective")}
            {violation.Figure("Worst violation: feasible up to the line at 0")}{moreFigures}</div>
            """);
    }

    /// <summary>The level, bounds and multipliers of one run, as far as its method has them.</summary>
    public static IEnumerable<Html> Workings(RunResult run)
    {
        IEnumerable<Html> Figure(
            string caption, string height, bool zeroLine, params (string Name, Func<PathPoint, double?> Value)[] lines)
        {
            Curve[] curves =
            [
                .. lines.Where(line => run.Path.Any(point => line.Value(point) is not null)).Select((line, i) => new Curve(
                    line.Name, Pen.All[i],
                    run.Path.Select(point => new ChartPoint(Work(point), line.Value(point) ?? double.NaN, Mark.Marker)))),
            ];
            return curves is [] ? [] : [new Chart(Unit(run), height, curves) { ZeroLine = zeroLine }.Figure(caption, legend: true)];
        }

        var heaviest = run.Path.TakeLast(1).SelectMany(last => last.MultiplierFunctions.Zip(last.Multipliers))
            .OrderByDescending(weight => weight.Second).Take(Pen.All.Length).Select(weight => weight.First).Order();
        return
        [
            .. Figure("Level", "objective", false, ("level", point => point.Level), ("proved lower bound", point => point.LowerBound)),
            .. Figure(
                "The oracle's bounds on the level function", "H(level)", true,
                ("from above", point => point.UpperEstimate), ("from below", point => point.LowerEstimate)),
            .. Figure("The heaviest multipliers", "weight", true, [.. heaviest.Select(function => Multiplier(run, function))]),
        ];
    }

    private static (string, Func<PathPoint, double?>) Multiplier(RunResult run, int function) => (
        function == 0 ? "objective" : run.Constraints[function - 1].Name,
        point => Array.IndexOf(point.MultiplierFunctions, function) is >= 0 and var i ? point.Multipliers[i] : null);
}
