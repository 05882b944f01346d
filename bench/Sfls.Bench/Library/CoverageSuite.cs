using MathNet.Numerics.Distributions;
using Sfls.Algorithms;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Library;

/// <summary>How often the check on samples calls an infeasible answer feasible, on laws of demand that are known exactly.</summary>
internal static class CoverageSuite
{
    private const int Seeds = 200;

    private static readonly Demand Rare = Event("an event of 1 in 20,000", 5e-5), Rarer = Event("an event of 1 in a million", 1e-6);

    private static readonly (Demand Demand, long Steps)[] Cases =
    [
        (new("exponential", random => -Math.Log(random.NextDouble()), stock => Math.Exp(-stock), 3.9, 2), 200),
        (Rare, 200),
        (Rare, 10_000),
        (Rare with { Greatest = 1 }, 200),
        (Rare with { Greatest = 1 }, 10_000),
        (Rarer, 200),
        (Rarer with { Greatest = 1 }, 200),
        (LogNormal(2.5), 200),
        (Pareto(2.1), 200),
        (Pareto(1.5), 200),
        (Pareto(1.5), 2_000),
        (Pareto(1.2), 200),
    ];

    public static Task RunAsync(Workbench bench)
    {
        Header("demand", "range", "steps", "called feasible", "wrongly", "median stock over the least");
        foreach ((Demand demand, long steps) in Cases)
        {
            double[] stocks = [..
                from seed in Enumerable.Range(0, Seeds).AsParallel()
                let run = Optimiser.Solve(new StockProblem(demand), new() { Seed = seed }, new() { Steps = steps })
                where run.Feasible
                orderby run.X[0]
                select run.X[0]];
            int wrong = stocks.Count(stock => demand.Shortage(stock) > demand.Limit + 1e-9);
            string median = stocks is [] ? "" : $"{stocks[stocks.Length / 2] / demand.Best:F2}";
            Row(demand.Name, demand.Greatest is null ? "none" : "stated", $"{steps:N0}", $"{stocks.Length}", $"{wrong}", median);
        }
        return Task.CompletedTask;
    }

    private static Demand Event(string name, double chance) =>
        new(name, random => random.NextDouble() < chance ? 1 : 0, stock => chance * (1 - stock), 1, 0.9);

    /// <summary>P(demand > d) = (1 + d) to the power of minus the index. Below an index of 2 it has no variance.</summary>
    private static Demand Pareto(double index) => new(
        $"Pareto, index {index}", random => Math.Pow(random.NextDouble(), -1 / index) - 1,
        stock => Math.Pow(1 + stock, 1 - index) / (index - 1), 54, 30);

    private static Demand LogNormal(double sigma) => new(
        $"log-normal, σ = {sigma}", random => Math.Exp(sigma * random.NextNormal()),
        stock => (Math.Exp(sigma * sigma / 2) * Normal.CDF(0, 1, sigma - (Math.Log(stock) / sigma)))
            - (stock * Normal.CDF(0, 1, -Math.Log(stock) / sigma)),
        540, 300);
}
