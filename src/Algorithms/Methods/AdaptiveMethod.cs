using Sfls.Algorithms.Methods.Adaptive;
using Sfls.Algorithms.Methods.Adaptive.Newton;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Runs;

namespace Sfls.Algorithms.Methods;

/// <summary>The default method, which has one solver for rows of data and another for any problem that can be sampled.</summary>
internal static class AdaptiveMethod
{
    public static SolverMethod Declaration { get; } = new(
        Method.Adaptive,
        (problem, settings) => problem switch
        {
            IRowProblem rows => new NewtonSolver(problem, rows, settings),
            { IsWellScaled: false, Domain.Dimension: <= BundleSolver.MostVariables } and ICertifiableProblem =>
                new BundleSolver(problem, settings),
            _ => new SampledSolver(problem, settings),
        },
        (given, problem, _) => SolverMethod.Sampling(given, problem) with { Batch = given.Batch ?? 64, Check = null })
    {
        Version = 2,
        DefaultBudget = DefaultBudget,
    };

    /// <summary>A small table gets more passes, since they cost little: as many as make 20 million rows, within limits.</summary>
    private static Budget DefaultBudget(ProblemTraits problem) => problem.RowsPerPass is { } rows
        ? new() { Passes = 1000 * Math.Clamp(Math.Round(20_000.0 / rows), 2, 50), Gap = 0.01 }
        : new() { Steps = 100_000, Gap = 0.01 };
}
