using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Solving;

/// <summary>The adaptive method over five seeds, and its plot beside the paper's method.</summary>
internal static class AdaptiveSuite
{
    /// <summary>Upper ends of brackets on the optima, worked out independently by Newton's method with an exact dual bound.</summary>
    private const double BySex = 0.710902, ByFeature71 = 0.706193;

    public static Task RunAsync(Workbench bench)
    {
        Header("problem", "measure", "median", "worst seed", "seconds", "all feasible");
        foreach ((int group, double optimum) in new[] { (72, BySex), (71, ByFeature71) })
        {
            (string name, Problem problem) = ($"a9a, feature {group}", Problems.Fairness(bench, group));
            Report(
                name, "true gap at 50 passes, %", problem, new() { Passes = 50 }, run => 100 * Gap.Relative(run.Objective, optimum));
            Prove(name, problem, 0.01);
            Prove(name, problem, 0.001);
        }
        Prove("connect-4, limits 2", Problems.Classes(bench.Plain("connect-4"), 1), 0.01);
        Prove("satimage, limits 0.5", Problems.Classes(bench.Plain("satimage.scale"), 4, 0.5), 0.01);
        foreach ((int holding, int disposal, int backlog) in new[] { (2, 10, 10), (5, 10, 8), (2, 5, 10) })
        {
            Prove($"inventory ({holding}, {disposal}, {backlog})", Problems.Inventory(holding, disposal, backlog), 0.001);
        }
        Report("news20, limits 9.5", "objective at 50 passes",
            Problems.Classes(bench.Plain("news20"), 1, 9.5), new() { Passes = 50, Gap = 0 }, run => run.Objective);
        Prove("covtype scaled, limits 3", Problems.Classes(bench.Scaled("covtype"), 1, 3), 0.01);
        // No objective is below 0, so a run ten times as long can improve on these by no more than they are.
        Budget brief = new() { Seconds = 20, Gap = 0.001 };
        Report("covtype unscaled, limits 3", "objective within 20 s",
            Problems.Classes(bench.Plain("covtype"), 1, 3), brief, run => run.Objective);
        Report("pendigits unscaled, limits 4.5", "objective within 20 s",
            Problems.Classes(bench.Plain("pendigits"), 0, 4.5), brief, run => run.Objective);
        return Task.CompletedTask;
    }

    private static void Prove(string name, Problem problem, double gap) => Report(
        name,
        $"{(problem.RowsPerPass is null ? "steps" : "passes")} to prove {100 * gap}%",
        problem,
        new() { Gap = gap },
        run => run.Status == RunStatus.Converged ? Math.Round(run.Passes ?? run.Steps) : double.PositiveInfinity);

    private static void Report(string name, string measure, Problem problem, Budget budget, Func<RunResult, double> of)
    {
        RunResult[] runs = [.. Enumerable.Range(0, 5).Select(seed => Optimiser.Solve(problem, new() { Seed = seed }, budget))];
        static string Show(double value) => value >= 10 ? $"{value:0}" : $"{value:G2}";
        Row(name, measure, Show(Median(runs.Select(of))), Show(runs.Max(of)),
            $"{Median(runs.Select(run => run.Seconds.Solve)):0.0}",
            runs.All(run => run.Feasible) ? "yes" : "NO");
    }

    /// <summary>The paper's method gets the best of its whole grid, every point run in full, and its tuning is not charged.</summary>
    public static Task PlotAsync(Workbench bench)
    {
        (Problem problem, string path) = (Problems.Fairness(bench, 72), Path.Combine(bench.Repository, "docs/images/adaptive.svg"));
        Budget budget = new() { Passes = 300 };
        double[] thetas = [1.1, 2, 5], taus = [0.05, 0.1, 1, 2, 5];
        long[] inners = [50, 100, 200, 300];
        RunResult adaptive = Optimiser.Solve(problem, budget: budget), tuned = (
            from theta in thetas
            from tau in taus
            from inner in inners
            select Optimiser.Solve(problem, new() { Theta = theta, Tau = tau, Inner = inner }, budget)).MinBy(run => run.Objective)!;
        PlotModel plot = new() { Title = "a9a, fair by sex", Background = OxyColors.White, DefaultFont = "sans-serif", TitleFontSize = 15 };
        plot.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomLeft,
                LegendSymbolLength = 36,
                LegendLineSpacing = 8
            });
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, Title = "data passes", Minimum = 0, Maximum = 300 });
        plot.Axes.Add(new LogarithmicAxis
        {
            Position = AxisPosition.Left,
            Title = "gap, % of the objective",
            AxisTitleDistance = 16,
            Minimum = 0.001,
            Maximum = 150,
            MajorGridlineStyle = LineStyle.Dot
        });
        void Line(string title, RunResult run, OxyColor colour, LineStyle style, MarkerType marker, Func<PathPoint, double> lower)
        {
            LineSeries series = new() { Title = title, Color = colour, LineStyle = style, MarkerType = marker, MarkerFill = colour };
            double best = run.StartObjective;
            foreach (PathPoint point in run.Path.Where(point => point.MaxViolation <= RunResult.Tolerance))
            {
                best = Math.Min(best, point.Objective!.Value);
                series.Points.Add(new(point.Passes!.Value, Math.Max(1e-4, 100 * Gap.Relative(best, lower(point)))));
            }
            plot.Series.Add(series);
        }
        Line("sfls, tuned: true gap", tuned, OxyColors.Chocolate, LineStyle.Solid, MarkerType.None, _ => BySex);
        Line("adaptive: proved gap", adaptive, OxyColors.SteelBlue, LineStyle.Dash, MarkerType.Triangle, point => point.LowerBound!.Value);
        Line("adaptive: true gap", adaptive, OxyColors.Navy, LineStyle.Solid, MarkerType.Circle, _ => BySex);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string svg = SvgExporter.ExportToString(plot, 680, 440, isDocument: true);
        // OxyPlot clips a legend to its own guess at the text's width, which is short of a browser's.
        File.WriteAllText(path, Regex.Replace(svg, """ clip-path="[^"]*"(?=>\s*<text)""", ""));
        Console.WriteLine(
            $"\nThe paper's method at its tuned best ends at {tuned.Objective:G5}, and adaptive at {adaptive.Objective:G7}. Drew {path}.");
        return Task.CompletedTask;
    }
}
