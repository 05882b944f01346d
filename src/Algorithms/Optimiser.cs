using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;

namespace Sfls.Algorithms;

/// <summary>Solves a problem in this process.</summary>
public static class Optimiser
{
    /// <summary>Runs a method on the calling thread until its budget ends.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="settings">The method and its settings. By default, the adaptive method.</param>
    /// <param name="budget">When to stop. By default, at a proved gap of 1% or at a cap on the work.</param>
    /// <param name="progress">Told of each outer iteration.</param>
    /// <param name="cancellation">Ends the run early. The result is then the best checked point so far; nothing is thrown.</param>
    /// <exception cref="InputException">A setting is out of range, or does not suit the problem.</exception>
    public static RunResult Solve(
        Problem problem,
        SolverSettings? settings = null,
        Budget? budget = null,
        IProgress<PathPoint>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        // Writing the values out and reading them back checks their ranges, as for a file.
        settings = SolverKeys.Read(SolverKeys.Write(settings ?? new()));
        budget = BudgetKeys.Read(BudgetKeys.Write(budget ?? new())).For(problem.Traits, settings);
        Solver solver = Solvers.Start(problem, settings.For(problem.Traits, budget));
        TimeSpan slice = progress is null ? TimeSpan.MaxValue : TimeSpan.FromMilliseconds(1);
        int reported = 0;
        for (bool finished = false; !finished && !cancellation.IsCancellationRequested;)
        {
            finished = solver.Advance(budget, slice, cancellation);
            while (reported < solver.Path.Count && progress is not null)
            {
                progress.Report(solver.Path[reported++]);
            }
        }
        return solver.Finish();
    }
}
