using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// Our level-set method. Each oracle call's mean is evaluated and mixed with earlier ones; the best feasible point is the iterate,
/// and its objective is the next level. Each call's plane tightens a proved lower bound.
/// </summary>
internal sealed class AdaptiveSolver(Problem problem, SolverSettings settings) : Solver(problem, settings)
{
    /// <summary>The objective's share of y, which is about the share of the gap that one level closes.</summary>
    private const double ObjectiveShare = 0.7;

    private const double SmallestScale = 0.1, LargestScale = 1e6;

    /// <summary>A mix costs a pass to check, so it must promise this share of what is left to gain.</summary>
    private const double Worthwhile = 0.1;

    // Calls grow, up to a point, so that evaluations take an ever smaller share of the work.
    private const double FirstPasses = 2, FewestSteps = 10, FirstSampledSteps = 100, Growth = 1.1, MostGrowth = 20;

    private readonly AdaptiveOracle oracle =
        problem is IRowProblem rows
        ? new RowOracle(problem, rows, settings.Batch!.Value)
        : new SampledOracle(problem, settings.Batch!.Value);

    private readonly Mixer mixer = new(problem);
    private readonly Certificate certificate = new(problem);
    private double[] lastWeights = [];

    public static SolverMethod Declaration { get; } = new(
        Method.Adaptive,
        (problem, settings) => new AdaptiveSolver(problem, settings),
        (given, problem, _) => SolverMethod.Sampling(given, problem) with { Batch = given.Batch ?? 64, Check = null })
    {
        DefaultBudget = problem => problem.HasRows ? new() { Passes = 2000, Gap = 0.01 } : new() { Steps = 100_000, Gap = 0.01 },
    };

    /// <summary>
    /// An answer that uses the tolerance on its limits can lie a hair below the optimum. A lower bound stays one when lowered.
    /// </summary>
    protected override double? LowerBound =>
        Best.Feasible && Best.Objective < certificate.LowerBound ? Best.Objective : certificate.LowerBound;

    /// <summary>A call ends with up to two evaluations. The first step also answers for the start's, and for the metric's pass.</summary>
    protected override long RowsNeeded => oracle.RowsPerStep + ((Steps == 0 ? 4 : 2) * RowsPerPass);

    private long CallLength => (long)(Math.Min(MostGrowth, Math.Pow(Growth, Outer))
        * (RowsPerPass == 0 ? FirstSampledSteps : Math.Max(FewestSteps, FirstPasses * RowsPerPass / oracle.RowsPerStep)));

    protected override void Begin(CheckedPoint start)
    {
        mixer.Add(start);
        oracle.Start(start.X, Random);
        oracle.Aim(start.Feasible ? start.Level : null, 1, ObjectiveShare);
    }

    protected override void Step()
    {
        oracle.Step(Random);
        Rows += oracle.RowsPerStep + (Steps == 1 ? 2 * RowsPerPass : 0);
        if (!oracle.IsFinite)
        {
            End(RunStatus.Diverged);
        }
        else if (oracle.Steps >= CallLength)
        {
            EndCall(isLast: false);
            Outer++;
        }
    }

    protected override void Close()
    {
        if (oracle.Steps > 0)
        {
            EndCall(isLast: true);
        }
    }

    /// <summary>Where the objective is as good as zero, no limit costs anything.</summary>
    protected override double? Multiplier(int function) =>
        LowerBound == 0 && Best.Feasible && Gap.Relative(Best.Objective, 0) <= 0.01 ? 0
        : (certificate.Weights ?? lastWeights) is [> 0, ..] weights ? weights[function] / weights[0]
        : null;

    protected override RunResult Annotate(RunResult result) =>
        result.Status == RunStatus.Infeasible ? result with { Conflict = certificate.Plane!.Conflict(Problem), LowerBound = null } : result;

    protected override void Transfer(StateArchive archive, int version)
    {
        oracle.Transfer(archive);
        mixer.Transfer(archive);
        certificate.Transfer(archive);
        lastWeights = archive.Array(lastWeights);
    }

    private void EndCall(bool isLast)
    {
        (double[] mean, lastWeights, Minorant? plane) = oracle.Answer();
        CheckedPoint point;
        if (plane is null && Problem is ICertifiableProblem)
        {
            (point, plane) = Tangent(mean, Problem.CertificateWeights() ?? lastWeights, counted: true);
        }
        else
        {
            point = Check(mean, counted: true);
        }
        if (Ended)
        {
            return;
        }
        if (plane is not null)
        {
            certificate.Offer(plane);
        }
        mixer.Add(point);
        double gain = isLast || RowsPerPass == 0 ? 0 : Worthwhile * (Best.Level - (LowerBound ?? Best.Level));
        if (mixer.Best(Best.Feasible ? Best.Level - gain : double.PositiveInfinity) is { } mix
            && Check(mix, counted: true) is { IsFinite: true } mixed)
        {
            mixer.Add(mixed);
        }
        double total = lastWeights.Sum();
        Record(new PathPoint { Level = oracle.Level }.WithMultipliers(Array.ConvertAll(lastWeights, weight => weight / total)), Best);
        if (certificate.ProvesInfeasible && !Best.Feasible)
        {
            End(RunStatus.Infeasible);
        }
        for (int i = 1; i < oracle.Limits.Length; i++)
        {
            oracle.Limits[i] = Problem.Limits[i] - point.Margin(i);
        }
        oracle.Aim(Best.Feasible ? Best.Level : null, NextScale(), ObjectiveShare);
    }

    /// <summary>
    /// The ρ that gives the objective its share of y, so that the level falls as fast under costly limits as under cheap ones.
    /// </summary>
    private double NextScale() => oracle.Level is null
        ? oracle.Scale
        : Math.Clamp(
            Math.Clamp(oracle.TotalMultiplier(lastWeights) * ObjectiveShare / (1 - ObjectiveShare), oracle.Scale / 2, oracle.Scale * 4),
            SmallestScale,
            LargestScale);
}
