using Sfls.Algorithms;
using Sfls.Commands;

namespace Portfolio;

/// <summary>Checks, solves and sweeps the problem from C#.</summary>
internal static class Tour
{
    public static async Task<int> RunAsync(ProblemKinds kinds)
    {
        PortfolioProblem problem = new(limit: 0.08, tail: 0.1);
        if (ProblemChecker.Check(problem) is [var fault, ..])
        {
            Console.Error.WriteLine(fault);
            return 1;
        }

        using CancellationTokenSource timeout = new(TimeSpan.FromMinutes(1));
        Progress<PathPoint> progress = new(point => Console.Error.WriteLine($"step {point.Steps}: objective {point.Objective:F5}"));
        RunResult result = Optimiser.Solve(problem, budget: new() { Steps = 20_000 }, progress: progress, cancellation: timeout.Token);
        Show("One run", result);

        Sweep sweep = new("portfolio-tour", "portfolio")
        {
            Grid = { ["problem.limit"] = [0.04, 0.08], ["batch"] = [16, 64] },
            Budget = new() { Steps = 10_000 },
        };
        SweepResult swept = await SweepClient.Embedded(kinds: kinds).RunAsync(sweep);
        foreach (SweepWinner winner in swept.Winners.OfType<SweepWinner>())
        {
            Show($"Best of {winner.Trial.Problem}", winner.Result);
        }

        return result.Feasible && !swept.Winners.Contains(null) ? 0 : 3;
    }

    private static void Show(string title, RunResult result) => Console.WriteLine(
        $"{title}: mean return {-result.Objective:P2}, CVaR at most {result.Constraints[0].Value:P2}, "
        + $"shares {string.Join(" ", result.X.SkipLast(1).Select(share => $"{share:F2}"))}");
}
