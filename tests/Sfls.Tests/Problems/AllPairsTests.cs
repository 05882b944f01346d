using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Models;
using Sfls.Algorithms.Problems.Inventory;
using Sfls.Algorithms.Runs;
using Sfls.Bench.Inventory.Reference;
using Sfls.Tests.Support;

namespace Sfls.Tests.Problems;

public class AllPairsTests
{
    private static readonly InventorySystem Small =
        new() { MaxOrder = 4, MaxBacklog = 3, InitialStock = 2, DemandMean = 2.5, DemandSd = 1.5, DemandMax = 5, Discount = 0.9 };

    [Theory]
    [InlineData(1, 1, 1000, 0.03)]
    [InlineData(2, 1, 1000, 0.03)]
    [InlineData(1, 2, 1000, 0.05)]
    [InlineData(2, 2, 6, 0.5)]
    [InlineData(3, 1, 6, 0.5)]
    public void The_bound_never_exceeds_value_iterations_least_cost(int lifetime, int leadTime, int steps, double shortfall)
    {
        Random random = new((10 * lifetime) + leadTime);
        for (int i = 0; i < 2; i++)
        {
            InventorySystem system = (Small with { Lifetime = lifetime, LeadTime = leadTime }).WithRandomCosts(random);
            double least = ValueIteration.LeastCost(system, system.StateSize < 3 ? 0.125 : 0.5);

            RunResult result = Optimiser.Solve(Build(system), budget: new() { Steps = steps });

            Assert.True(result.Feasible);
            Assert.InRange(-result.Objective, (1 - shortfall) * least, least);
        }
    }

    /// <summary>Rough functions have the sharpest bends between the lattice's points, where a false proof would show.</summary>
    [Theory]
    [InlineData(1, 1, 3, 1.5)]
    [InlineData(1, 2, 2.93, 0.05)]
    [InlineData(2, 1, 0, 0.3)]
    [InlineData(2, 2, 3, 0.1)]
    [InlineData(3, 1, 1.17, 1.5)]
    public void A_function_that_is_proved_feasible_is_violated_at_no_real_pair(int lifetime, int leadTime, double backlog, double spread)
    {
        Random random = new(lifetime + leadTime);
        InventorySystem system = Small with { Lifetime = lifetime, LeadTime = leadTime, MaxBacklog = backlog, DemandSd = spread };
        AllPairsProblem problem = Build(system);
        double[] rough = [.. Enumerable.Range(0, problem.Layout.Dimension).Select(_ => 60 * random.NextDouble())];
        RidgeValue value = new(problem.Layout, problem.MadeFeasible(rough, refinement: 1));
        double[] demands = [.. Enumerable.Range(0, 400).Select(k => system.Demand((k + 0.5) / 400))], next = new double[system.StateSize];
        double Violation(double[] pair) =>
            value.At(pair) - demands.Average(demand => system.Period(pair, demand, next) + (system.Discount * value.At(next)));

        // A climb from the lattice's worst pairs, which are the likeliest neighbours of a violated one.
        PairSearch search = new(value, refinement: 1);
        double worst = double.NegativeInfinity, step = problem.Layout.Lattice.Step;
        foreach ((double claimed, int[] totals) in search.Cases().OrderByDescending(found => found.Violation).Take(10))
        {
            double[] pair = problem.Layout.Lattice.Pair(search.Worst(totals));
            double violation = double.NegativeInfinity;
            for (int move = 0; move < 150; move++)
            {
                double[] near = [.. pair.Select((entry, j) => Math.Clamp(
                    entry + (move == 0 ? 0 : step * (random.NextDouble() - 0.5) * random.NextDouble()),
                    j == 0 ? system.LeastOldest : 0, system.MaxOrder))];
                (pair, violation) = Violation(near) is var found && found > violation ? (near, found) : (pair, violation);
                if (move == 0 && problem.Layout.Lattice.FloorError < 1e-9)
                {
                    Assert.Equal(violation, claimed, 0.5);
                }
            }
            worst = Math.Max(worst, violation);
        }

        Assert.InRange(worst, -ViolationBound.Margin(value, refinement: 1) - 30, 0);
    }

    [Fact]
    public void The_search_finds_the_worst_pair_that_trying_them_all_does()
    {
        InventorySystem system = Small with { Lifetime = 3, LeadTime = 1, MaxBacklog = 1 };
        RidgeLayout layout = Build(system).Layout;
        Lattice lattice = layout.Lattice;
        Random random = new(3);
        RidgeValue value = new(layout, [.. Enumerable.Range(0, layout.Dimension).Select(_ => 60 * random.NextDouble())]);
        Func<double, double> excess = lattice.Model.Demand.Tabulated(100_000);
        IEnumerable<int> entries = Enumerable.Range(0, lattice.Orders + 1);

        double worst = (
            from oldest in Enumerable.Range(lattice.Least(0), lattice.Orders - lattice.Least(0) + 1)
            from z1 in entries
            from z2 in entries
            from order in entries
            where oldest + z1 >= lattice.Least(1)
            select value.Violation(lattice.Pair([oldest, oldest + z1, oldest + z1 + z2, oldest + z1 + z2 + order]), excess)).Max();

        Assert.Equal(worst, new PairSearch(value, refinement: 1).Cases().Max(found => found.Violation), 1e-4);
    }

    [Fact]
    public void The_papers_system_gets_a_close_bound_and_a_policy_near_the_least_cost()
    {
        const double LeastCost = 2285.5;
        InventorySystem system = new();

        RunResult result = Optimiser.Solve(Build(system));

        InventoryAnswer answer = InventoryAnswer.Of(new ProblemKinds().Parse(system.Settings).Settings, result.Point);
        double cost = new Simulation(system, runs: 300, seed: 1).Cost(state => answer.Order(state));
        Assert.Equal(RunStatus.Converged, result.Status);
        Assert.InRange(-result.Objective, 0.99 * LeastCost, LeastCost);
        Assert.InRange(cost, 0.995 * LeastCost, 1.005 * LeastCost);
        Assert.Equal(cost, answer.Policy.Simulate().Mean, 0.005 * LeastCost);
    }

    [Fact]
    public void A_run_that_is_restored_after_every_step_ends_on_the_same_bits()
    {
        Problem problem = Build(Small with { LeadTime = 1 });
        RunResult unbroken = Optimiser.Solve(problem);

        Solver solver = Solvers.Start(problem, unbroken.Solver);
        while (!solver.Advance(new() { Steps = 1000 }, TimeSpan.Zero, TestContext.Current.CancellationToken))
        {
            solver = Solvers.Restore(problem, unbroken.Solver, solver.Save());
        }

        Assert.Equal(unbroken.X, solver.Finish().X);
    }

    /// <summary>Saved models are read by this layout.</summary>
    [Theory]
    [InlineData(2, 2, 10, 10, 20, 267)]
    [InlineData(3, 3, 10, 10, 20, 510)]
    [InlineData(5, 5, 10, 10, 20, 1439)]
    [InlineData(2, 2, 100, 3.7, 108, 1099)]
    public void The_layout_of_a_value_function_stays(int lifetime, int leadTime, double maxOrder, double backlog, int steps, int length)
    {
        RidgeLayout layout = Build(new() { Lifetime = lifetime, LeadTime = leadTime, MaxOrder = maxOrder, MaxBacklog = backlog }).Layout;
        Assert.Equal((steps, length), (layout.Lattice.Orders, layout.Dimension));
    }

    private static AllPairsProblem Build(InventorySystem system) => (AllPairsProblem)SmallProblems.Build(system.Settings, _ => null);
}
