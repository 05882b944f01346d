using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Problems;
using Sfls.Tests.Support;

namespace Sfls.Tests.Problems;

/// <summary>What methods assume of every problem, and the checker that tells users when theirs breaks it.</summary>
public class ProblemContractTests
{
    public static TheoryData<string> BuiltIn => ["fairness", "classes", "infeasible start", "inventory"];

    [Theory]
    [MemberData(nameof(BuiltIn))]
    [InlineData("sampled")]
    public void A_sound_problem_passes_the_checker(string name) => Assert.Empty(ProblemChecker.Check(SmallProblems.Named(name)));

    [Theory]
    [InlineData("subgradient", "wrong subgradient of the objective")]
    [InlineData("concave", "'sum' is not convex")]
    [InlineData("weights", "does not multiply")]
    [InlineData("state", "does not repeat")]
    [InlineData("nan", "not finite")]
    [InlineData("bias", "where Sample averages")]
    public void The_checker_names_each_kind_of_fault(string fault, string sentence) =>
        Assert.Contains(ProblemChecker.Check(new Faulty(fault)), found => found.Contains(sentence, StringComparison.Ordinal));

    [Theory]
    [MemberData(nameof(BuiltIn))]
    public void Slopes_are_the_subgradients_of_the_same_batch_and_the_bounds_hold(string name)
    {
        Problem problem = SmallProblems.Named(name);
        ProblemBounds bounds = (problem as IBoundedProblem)?.Bounds();
        Random random = new(8);
        for (int trial = 0; trial < 30; trial++)
        {
            double[] Point() =>
                [.. Enumerable.Range(0, problem.Domain.Dimension).Select(j => (random.NextDouble() - 0.5) * 2 * problem.Domain.Extent(j))];
            double[] x = Point(), direction = Point(), slopes = new double[problem.Functions];
            int batch = trial == 0 ? 700 : 1;
            problem.Domain.Project(x);
            problem.SampleSlopes(x, direction, batch, new(trial), slopes);
            for (int i = 0; i < problem.Functions; i++)
            {
                double[] only = new double[problem.Functions], values = new double[problem.Functions], gradient = new double[x.Length];
                only[i] = 1;
                problem.Sample(x, only, batch, new(trial), values, gradient);
                Assert.Equal(gradient.Zip(direction, (g, d) => g * d).Sum(), slopes[i], 1e-8);
                Assert.InRange(values[i], bounds.Lowest[i], bounds.Highest[i]);
                Assert.InRange(Math.Sqrt(gradient.Sum(g => g * g)), 0, bounds.GradientNorm + 1e-9);
            }
        }
    }

    [Fact]
    public void The_cache_loads_once_and_keeps_within_its_bound()
    {
        DataCache cache = new(maxBytes: 250);
        int loads = 0;
        object Get(string key) => cache.Get<object>(key, () => Interlocked.Increment(ref loads), _ => 100);

        object[] held = [.. Enumerable.Range(0, 8).AsParallel().Select(_ => Get("a"))];
        Get("b");
        Get("c");

        Assert.Equal(200, cache.Bytes);
        Assert.Same(held[0], Get("a"));
        Assert.Equal(3, loads);
    }

    private sealed class Faulty(string fault) : ExactProjection
    {
        private int calls;

        public override void Sample(ReadOnlySpan<double> x, ReadOnlySpan<double> weights,
            int batch, RandomSource random, Span<double> values, Span<double> gradient)
        {
            base.Sample(x, fault == "weights" ? [Math.Sign(weights[0]), Math.Sign(weights[1])] : weights, batch, random, values, gradient);
            gradient[0] *= fault == "subgradient" ? 1.05 : 1;
            values[1] += fault switch { "concave" => -x[0] * x[0], "state" => calls++, "nan" => double.NaN, "bias" => 0.01, _ => 0 };
        }
    }
}
