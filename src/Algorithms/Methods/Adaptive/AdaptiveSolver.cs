using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// The default method. An oracle is called again and again. Each call's point is checked and mixed with earlier ones, the best
/// feasible point is the iterate, and each call's plane tightens a proved lower bound.
/// </summary>
internal abstract class AdaptiveSolver(Problem problem, SolverSettings settings) : Solver(problem, settings)
{
    /// <summary>Beyond this proved gap, the weights behind the bound say little about the optimum's multipliers.</summary>
    private const double WidestGapForMultipliers = 0.02;

    /// <summary>The share of an objective by which rounding may lift a bound above it. It allows for single precision.</summary>
    private const double Rounding = 1e-7;

    private readonly Mixer mixer = new(problem);
    private readonly StallWatch watch = new();

    protected Certificate Certificate { get; } = new(problem);

    protected override double? LowerBound => Certificate.LowerBound;

    protected override bool HasStalled => watch.HasStalled;

    protected override void Begin(CheckedPoint start) => mixer.Add(start);

    /// <summary>Where the objective's floor is the bound, the answer is as good as can be, and no limit costs anything.</summary>
    protected override double? Multiplier(int function)
    {
        if (!Best.Feasible || LowerBound is not { } bound || Gap.Relative(Best.Objective, bound) > WidestGapForMultipliers)
        {
            return null;
        }
        return Certificate.Weights is { } weights ? weights[function] / weights[0] : 0;
    }

    protected override RunResult Annotate(RunResult result) =>
        result.Status == RunStatus.Infeasible ? result with { Conflict = Certificate.Plane!.Conflict(Problem), LowerBound = null } : result;

    protected override void Transfer(StateArchive archive, int version)
    {
        mixer.Transfer(archive);
        watch.Transfer(archive);
        Certificate.Transfer(archive);
    }

    /// <summary>Ends an outer iteration at a call's checked point, once its plane has been offered.</summary>
    /// <param name="point">The call's point, if it has one.</param>
    /// <param name="level">The level that the call worked at.</param>
    /// <param name="weights">The call's weight for each function.</param>
    /// <param name="worthwhile">The share of the proved gap that a mix must promise, to be worth its check.</param>
    protected void Conclude(CheckedPoint? point, double? level, double[] weights, double worthwhile)
    {
        if (point is not null)
        {
            mixer.Add(point);
        }
        double gain = worthwhile * (Best.Level - (LowerBound ?? Best.Level));
        if (mixer.Best(Best.Feasible ? Best.Level - gain : double.PositiveInfinity) is { } mix
            && Check(mix, counted: true) is { IsFinite: true } mixed)
        {
            mixer.Add(mixed);
        }
        AuditProof();
        double total = weights.Sum();
        PathPoint entry = new() { Level = level };
        Record(total == 0 ? entry : entry.WithMultipliers(Array.ConvertAll(weights, weight => weight / total)), Best);
        watch.Observe(Best, LowerBound, Steps);
        if (Certificate.ProvesInfeasible)
        {
            End(RunStatus.Infeasible);
        }
    }

    /// <summary>A feasible point refutes a bound above its objective, beyond what the tolerance on its limits can buy.</summary>
    private void AuditProof()
    {
        if (!Best.Feasible)
        {
            return;
        }
        double prices = Certificate.Weights is { } weights ? (weights.Sum() / weights[0]) - 1 : 0;
        double excuse = (prices * Math.Max(Best.MaxViolation, 0)) + (Rounding * Math.Max(Math.Abs(Best.Objective), 0.01));
        if (!Certificate.ProvesInfeasible && !(LowerBound > Best.Objective + excuse))
        {
            return;
        }
        string claim = Certificate.ProvesInfeasible ? "that no point is feasible" : $"a lower bound of {Text.Number(LowerBound!.Value)}";
        string fault = $"The proof is broken: it gives {claim}, but a feasible point has an objective of {Text.Number(Best.Objective)}.";
        if (Problem is IRowProblem)
        {
            throw new InvalidOperationException($"{fault} This is a fault in Sfls. Please report it, with the problem.");
        }
        throw new InputException($"{fault} Either a function is not convex, or Linearise does not give its values and a subgradient.");
    }
}
