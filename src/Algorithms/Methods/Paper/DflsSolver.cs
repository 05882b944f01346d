using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>
/// The deterministic level-set baseline: subgradient descent on P(r, ·) with exact values, keeping the best point of each call.
/// </summary>
internal sealed class DflsSolver(Problem problem, SolverSettings settings) : Solver(problem, settings)
{
    private readonly double[] gradient = new double[problem.Domain.Dimension], worstOnly = new double[problem.Functions];
    private CheckedPoint current = null!, kept = null!;
    private double? level;
    private long stepInCall;

    public static SolverMethod Declaration { get; } = new(
        Method.Dfls,
        (problem, settings) => new DflsSolver(problem, settings),
        (given, problem, _) => problem.HasRows
            ? new() { Tau = given.Tau ?? problem.Paper.Tau, Inner = given.Inner ?? 100, Level = given.Level }
            : throw InputException.At(
                "solver.method", "dfls takes every step on the whole data, and this problem has no finite data: it is sampled."));

    /// <summary>One pass for the subgradient, and one for the values at the new point.</summary>
    protected override long RowsNeeded => 2 * RowsPerPass;

    protected override void Begin(CheckedPoint start) =>
        (current, kept, level) = (start, start, LevelFunction.First(start, Settings.Level, isStart: true));

    protected override void Step()
    {
        Array.Clear(worstOnly);
        worstOnly[Worst()] = 1;
        Linearise(current.X, worstOnly, gradient, counted: true);
        double[] x = [.. current.X];
        Dense.Add(x, -Settings.Tau!.Value / Math.Sqrt(++stepInCall), gradient);
        Problem.Domain.Project(x);
        current = Check(x, counted: true);
        kept = LevelFunction.At(current, level) < LevelFunction.At(kept, level) ? current : kept;
        double bound = LevelFunction.At(kept, level);
        Record(new() { Level = level, UpperEstimate = bound }, kept);
        if (stepInCall == Settings.Inner || (level is null && kept.Feasible))
        {
            level = level is null ? LevelFunction.First(kept, Settings.Level, isStart: false) : level + (Math.Min(bound, 0) / 2);
            (current, stepInCall) = (kept, 0);
            Outer++;
        }
    }

    /// <summary>Every step's point has been checked already.</summary>
    protected override void Close()
    {
    }

    protected override void Transfer(StateArchive archive, int version)
    {
        (current, kept) = (CheckedPoint.Transfer(current, archive), CheckedPoint.Transfer(kept, archive));
        (level, stepInCall) = (archive.Optional(level), archive.Value(stepInCall));
    }

    /// <summary>The function that attains P(r, x).</summary>
    private int Worst() => Enumerable.Range(0, Problem.Functions)
        .MaxBy(i => i > 0 ? current.Values[i] - Problem.Limits[i] : current.Objective - level ?? double.NegativeInfinity);
}
