using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Problems.Inventory;
using Sfls.Tests.Support;

namespace Sfls.Tests.Problems;

public class InventoryTests
{
    private const double Discount = 0.9, Lowest = -2;
    private const string Costs =
        "'holding':3,'disposal':7,'backlog':11,'purchase':13,'lost_sale':50,'discount':0.9,'max_backlog':2,'demand_mean':4,'demand_sd':3";

    /// <summary>The midpoint rule on normal(4, 3) cut to [0, 10].</summary>
    private static readonly (double Demand, double Weight)[] Nodes = MakeNodes(4000);

    [Theory]
    [InlineData(2, 2)]
    [InlineData(1, 1)]
    [InlineData(1, 3)]
    [InlineData(4, 1)]
    [InlineData(3, 3)]
    public void Exact_values_match_quadrature_over_the_stated_dynamics(int lifetime, int leadTime)
    {
        Random random = new(lifetime * 10 + leadTime);
        int size = lifetime + leadTime - 1;
        double[][] pairs = [.. Enumerable.Range(0, 11).Select(
            _ => Enumerable.Range(0, size + 1).Select(j => j == 0 ? (12 * random.NextDouble()) - 2 : 6 * random.NextDouble()).ToArray())];
        string[] header =
            [.. Enumerable.Range(0, lifetime).Select(i => $"z{i}"), .. Enumerable.Range(1, leadTime - 1).Select(i => $"q{i}"), "order"];
        Problem problem = SmallProblems.Build(
            $"{{'kind':'inventory','pairs':'p','lifetime':{lifetime},'lead_time':{leadTime},{Costs}}}",
            string.Join('\n', pairs.Select(pair => string.Join(',', pair)).Prepend(string.Join(',', header))));
        double[] x = [.. Enumerable.Range(0, problem.Domain.Dimension).Select(_ => (2 * random.NextDouble()) - 1)], values = new double[12];
        double[] knots = [Nodes.Sum(node => node.Demand * node.Weight), Quantile(0.25), Quantile(0.5)];
        double Value(double[] s) => x[0] + s.Concat(knots.SelectMany(knot => Enumerable.Concat(
            Enumerable.Range(1, size).Select(n => Math.Max(s[..n].Sum() - (n * knot), 0)),
            Enumerable.Range(0, size - 1).Select(j => Math.Max(((size - 1 - j) * knot) - s[j..].Sum(), 0)))))
                .Zip(x[1..], (basis, weight) => basis * weight).Sum();

        ((IExactProblem)problem).Evaluate(x, values);

        Assert.Equal(-Value([5, .. new double[size - 1]]), values[0], 1e-4);
        Assert.All(pairs.Zip(values[1..]), test => Assert.Equal(
            Value(test.First[..^1]) - Nodes.Sum(node => node.Weight * (Cost(test.First, node.Demand, lifetime, leadTime)
                + (Discount * Value(Next(test.First, node.Demand, lifetime))))),
            test.Second,
            1e-4));
    }

    [Fact]
    public void The_simulated_cost_agrees_with_a_plain_simulation_and_lies_above_the_value_bound()
    {
        ProblemKinds kinds = new();
        ProblemSpec spec = kinds.Resolve(SmallProblems.Parse($"{{'kind':'inventory',{Costs}}}"), _ => null);
        RunResult result = Optimiser.Solve(spec.Build(new(_ => null, null)));
        GreedyPolicy policy = new(new(spec.Settings), result.X);
        Random random = new(1);
        double Run()
        {
            double[] pair = [5, 0, 0, 0];
            double total = 0;
            for (int period = 0; period < 90; period++)
            {
                policy.Choose(pair);
                double demand = MathNet.Numerics.Distributions.Normal.Samples(random, 4, 3).First(draw => draw is >= 0 and <= 10);
                total += Math.Pow(Discount, period) * Cost(pair, demand, 2, 2);
                pair = [.. Next(pair, demand, 2), 0];
            }
            return total;
        }
        (double mean, double deviation) = Enumerable.Range(0, 400).Select(_ => Run()).MeanStandardDeviation();

        JsonObject report = spec.FindingsOf(result).Fields;
        (double low, double high) = ((double)report["policy_cost"]["low"], (double)report["policy_cost"]["high"]);

        Assert.InRange(mean, low - (3 * deviation / 20), high + (3 * deviation / 20));
        Assert.Equal(-result.Objective, (double)report["value_bound"]);
        Assert.InRange(high, -result.Objective, -2 * result.Objective);
    }

    [Theory]
    [InlineData("z0,z1,q1,order\n1,2,3,4\n1,2,30,4\n", "line 3: q1 is 30, outside 0 to 10")]
    [InlineData("z0,z1,order\n1,2,3\n", "columns z0, z1, q1, order")]
    public void A_bad_file_of_pairs_is_refused_with_its_cause(string text, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => SmallProblems.Build("{'kind':'inventory','pairs':'p'}", text))
            .Message, StringComparison.Ordinal);

    private static double[] Next(double[] pair, double demand, int lifetime) =>
        [Math.Max(pair[1] - Math.Max(demand - pair[0], 0), Lowest - pair.Take(lifetime).Skip(2).Sum()), .. pair[2..]];

    private static double Cost(double[] pair, double demand, int lifetime, int leadTime)
    {
        double stock = pair[..lifetime].Sum();
        return (Math.Pow(Discount, leadTime) * 13 * pair[^1]) + (3 * Math.Max(stock - pair[0] - Math.Max(demand - pair[0], 0), 0))
            + (11 * Math.Max(demand - stock, 0)) + (7 * Math.Max(pair[0] - demand, 0)) + (50 * Math.Max(Lowest + demand - stock, 0));
    }

    private static double Quantile(double share)
    {
        int node = 0;
        for (; share > Nodes[node].Weight; node++)
        {
            share -= Nodes[node].Weight;
        }
        return (node + (share / Nodes[node].Weight)) * 10 / Nodes.Length;
    }

    private static (double, double)[] MakeNodes(int count)
    {
        double[] demands = [.. Enumerable.Range(0, count).Select(k => (k + 0.5) * 10 / count)];
        static double Density(double demand) => Math.Exp(-Math.Pow((demand - 4) / 3, 2) / 2);
        double total = demands.Sum(Density);
        return [.. demands.Select(demand => (demand, Density(demand) / total))];
    }
}
