using Sfls.Algorithms;
using Sfls.Commands;

namespace Portfolio;

/// <summary>Checks, solves and sweeps the problem from C#.</summary>
internal static class Tour
{
    public static async Task<int> RunAsync(string returns, ProblemKinds kinds)
    {
        InputTable table = InputTable.Read(returns);
        PortfolioProblem problem = new(table, table.NumberColumns, limit: 0.08, tail: 0.05);
        if (ProblemChecker.Check(problem) is [var fault, ..])
        {
            Console.Error.WriteLine(fault);
            return 1;
        }

        RunResult result = Optimiser.Solve(problem);
        Show(result);

        Sweep sweep = new("frontier", "portfolio")
        {
            Problem = { ["data"] = returns },
            Grid = { ["problem.limit"] = [0.04, 0.06, 0.1, 0.12] },
        };
        SweepResult frontier = await SweepClient.Embedded(kinds: kinds).RunAsync(sweep);
        foreach (SweepWinner winner in frontier.Winners.OfType<SweepWinner>())
        {
            Show(winner.Result);
        }

        return result.Feasible && !frontier.Winners.Contains(null) ? 0 : 3;
    }

    private static void Show(RunResult result) => Console.WriteLine(
        $"CVaR {result.Constraints[0].Value:P1}, mean return {-result.Objective:P2}: "
        + string.Join(", ", result.Variables.Where(share => share.Value > 0.005).Select(share => $"{share.Key} {share.Value:P0}")));
}
