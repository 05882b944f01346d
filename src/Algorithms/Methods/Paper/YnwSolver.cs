using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>
/// The baseline of Yu, Neely and Wei: a virtual queue prices each constraint. Its iterate is the running mean, which is often
/// infeasible.
/// </summary>
internal sealed class YnwSolver(Problem problem, SolverSettings settings) : Solver(problem, settings)
{
    private readonly double[] x = new double[problem.Domain.Dimension], pointSum = new double[problem.Domain.Dimension];
    private readonly double[] next = new double[problem.Domain.Dimension], move = new double[problem.Domain.Dimension];
    private readonly double[] values = new double[problem.Functions], slopes = new double[problem.Functions];

    /// <summary>V for the objective, then the queues.</summary>
    private readonly double[] weights = new double[problem.Functions];

    public static SolverMethod Declaration { get; } =
        new(Method.Ynw, (problem, settings) => new YnwSolver(problem, settings), Complete) { KeySetByBudget = "horizon" };

    protected override long RowsNeeded => Problem.RowsPerStep(Settings.Batch!.Value);

    protected override void Begin(CheckedPoint start)
    {
        start.X.CopyTo(x, 0);
        weights[0] = Math.Sqrt(Settings.Horizon!.Value);
    }

    protected override void Step()
    {
        ulong batchState = Random.State;
        Array.Clear(values);
        Array.Clear(next);
        Problem.Sample(x, weights, Settings.Batch!.Value, Random, values, next);
        Rows += RowsNeeded;
        Dense.Scale(next, -0.5 / Settings.Horizon!.Value, next);
        Dense.Add(next, 1, x);
        Problem.Domain.Project(next);
        Dense.Scale(move, -1, x);
        Dense.Add(move, 1, next);

        // The queues need each constraint's own subgradient of the same batch, so the batch is drawn again.
        Random.State = batchState;
        Array.Clear(slopes);
        Problem.SampleSlopes(x, move, Settings.Batch.Value, Random, slopes);
        for (int i = 1; i < weights.Length; i++)
        {
            weights[i] = Math.Max(0, weights[i] + values[i] - Problem.Limits[i] + slopes[i]);
        }
        next.CopyTo(x, 0);
        Dense.Add(pointSum, 1, x);
        if (!Dense.IsFinite(weights) || !Dense.IsFinite(slopes) || !double.IsFinite(values[0]))
        {
            End(RunStatus.Diverged);
        }
        else if (Steps % Settings.Inner == 0)
        {
            RecordMean(CheckIsDue);
            Outer++;
        }
    }

    protected override void Close()
    {
        if (Steps % Settings.Inner != 0)
        {
            RecordMean(check: true);
        }
        CheckLastIterate(Mean());
    }

    protected override void Transfer(StateArchive archive, int version)
    {
        archive.Fixed<double>(x);
        archive.Fixed<double>(pointSum);
        archive.Fixed<double>(weights);
    }

    private static SolverSettings Complete(SolverSettings given, ProblemTraits problem, Budget budget)
    {
        SolverSettings settings = SolverMethod.Sampling(given, problem) with { Inner = given.Inner ?? 100 };
        double? stepsInPasses = budget.Passes * problem.RowsPerPass / ((long?)settings.Batch * problem.Sources);
        double?[] limits = [budget.Steps, (double?)budget.Outer * settings.Inner, stepsInPasses];
        double horizon = given.Horizon ?? limits.Min()
            ?? throw InputException.At("solver.horizon", "ynw needs its number of steps: set this key, or a budget in passes or steps.");
        return settings with { Horizon = (long)Math.Clamp(horizon, 1, Key.LargestCount) };
    }

    private void RecordMean(bool check)
    {
        double total = weights.Sum();
        CheckedPoint? mean = check ? Check(Mean(), counted: false) : null;
        Record(new PathPoint().WithMultipliers(Array.ConvertAll(weights, weight => weight / total)), mean);
    }

    private double[] Mean()
    {
        double[] mean = new double[x.Length];
        Dense.Scale(mean, 1.0 / Steps, pointSum);
        Problem.Domain.Project(mean);
        return mean;
    }
}
