using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Paper;

/// <summary>One run of a panel.</summary>
/// <param name="Name">Its method, with any other setting that it takes to tell it apart.</param>
/// <param name="Result">Its result.</param>
internal sealed record Trace(string Name, RunResult Result)
{
    public Method Method => Result.Solver.Method!.Value;

    /// <summary>The checked outer iterates. DFLS records its kept point after every step, so only the last of a call counts.</summary>
    public IReadOnlyList<PathPoint> OuterIterates { get; } =
        [.. Result.Path.Where(point => point.Objective is not null).GroupBy(point => point.Outer).Select(call => call.Last())];
}

/// <summary>One column of a figure: a problem, its runs, and its optimum.</summary>
/// <param name="Kind">The kind of problem, which decides the figure.</param>
/// <param name="Title">The column's.</param>
/// <param name="Traces">Every seed of every method.</param>
/// <param name="LongRun">The run that estimates f*.</param>
internal sealed record Panel(string Kind, string Title, IReadOnlyList<Trace> Traces, RunResult LongRun)
{
    /// <summary>The least feasible objective seen, which is the long run's unless a shorter one beat it.</summary>
    public double Optimum { get; } =
        Traces.Select(trace => trace.Result).Append(LongRun).Where(run => run.Feasible)
            .Min(run => (double?)run.Objective) ?? double.NaN;

    /// <summary>The first seed of each method, which is what the figure shows.</summary>
    public IEnumerable<Trace> Drawn => Traces.DistinctBy(trace => trace.Name);

    public string OptimumText =>
        $"f* = {Text.Number(Optimum)} from a long run" + (LongRun.LowerBound is { } bound ? $"; proved ≥ {Text.Number(bound)}" : "");

    public static IEnumerable<Trace> Name(IReadOnlyList<RunResult> runs) =>
        from run in runs
        let rivals = runs.Where(other => other.Solver.Method == run.Solver.Method)
        let distinguishing = SolverKeys.Table.Settings.Where(setting => setting.Key.Name != "seed"
            && setting.Get(run.Solver) is not null && rivals.DistinctBy(other => setting.Get(other.Solver)).Skip(1).Any())
        let settings = string.Join(", ", distinguishing.Select(setting => $"{setting.Key.Name}={Cell.Show(setting.Get(run.Solver))}"))
        select new Trace(
            $"{run.Solver.Method!.Value.ToString().ToUpperInvariant()} {settings}".TrimEnd(),
            run);
}
