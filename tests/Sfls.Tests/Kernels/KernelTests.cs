using System.Numerics;
using CsCheck;
using Sfls.Algorithms;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Data;
using Sfls.Tests.Support;

namespace Sfls.Tests.Kernels;

/// <summary>Each kernel against plain scalar arithmetic. CI repeats this class with AVX-512 off, and with all intrinsics off.</summary>
public class KernelTests
{
    [Theory]
    [InlineData(9, 1, false)]
    [InlineData(20, 1, true)]
    [InlineData(123, 1, true)]
    [InlineData(128, 1, true)]
    [InlineData(129, 1, true)]
    [InlineData(300, 1, true)]
    [InlineData(200, 4, true)]
    [InlineData(300, 8, false)]
    [InlineData(300, 12, true)]
    [InlineData(50, 16, false)]
    [InlineData(70_000, 20, false)]
    [InlineData(50, 24, true)]
    [InlineData(50, 28, false)]
    [InlineData(50, 60, false)]
    public void Row_kernels_match_scalar_loops_in_both_precisions(int width, int stride, bool binary)
    {
        Random random = new(width + stride);
        int[][] features = [.. Enumerable.Range(0, 40).Select(
            r => Enumerable.Range(0, r % 17).Select(_ => random.Next(width)).Distinct().Order().ToArray())];
        int[] index = [.. features.SelectMany(row => row)];
        int[] start = [.. Enumerable.Range(0, 41).Select(r => features.Take(r).Sum(row => row.Length))];
        SparseRows rows = new(width, start, index, binary ? null : Numbers(random, index.Length));
        int[] batch = [.. Enumerable.Range(0, 61).Select(_ => random.Next(40))];
        double[] x = Numbers(random, width * stride), factors = Numbers(random, batch.Length * stride);
        double[] scores = new double[factors.Length], sum = new double[x.Length];
        for (int b = 0; b < batch.Length; b++)
        {
            for (int entry = start[batch[b]]; entry < start[batch[b] + 1]; entry++)
            {
                for (int lane = 0; lane < stride; lane++)
                {
                    scores[(b * stride) + lane] += rows.ValueAt(entry) * x[(index[entry] * stride) + lane];
                    sum[(index[entry] * stride) + lane] += rows.ValueAt(entry) * factors[(b * stride) + lane];
                }
            }
        }
        Compare(RowTable.Exact(rows), 1e-12);
        Compare(RowTable.Packed(rows), 1e-4);
        if (binary && stride == 1)
        {
            Assert.Equal(Compare(new BitRows(rows, wide: true), 1e-4), Compare(new BitRows(rows, wide: false), 1e-4));
        }

        T[] Compare<T>(RowTable<T> table, double tolerance) where T : unmanaged, IFloatingPointIeee754<T>
        {
            T[] actualScores = new T[scores.Length], actualSum = new T[sum.Length];
            table.Prefetch(batch);
            table.Score(batch, Array.ConvertAll(x, T.CreateTruncating), stride, actualScores);
            table.Scatter(batch, Array.ConvertAll(factors, T.CreateTruncating), stride, actualSum);
            Close(scores, Array.ConvertAll(actualScores, double.CreateTruncating), tolerance);
            Close(sum, Array.ConvertAll(actualSum, double.CreateTruncating), tolerance);
            int[] touched = new int[width + 1];
            Assert.Equal(
                table is BitRows ? Enumerable.Range(0, width) : batch.SelectMany(row => features[row]).Distinct(),
                touched[..table.Touch(batch, new byte[width], touched, 0)]);
            return [.. actualScores, .. actualSum];
        }
    }

    [Fact]
    public void Dense_kernels_match_scalar_loops_at_every_length()
    {
        for (int length = 1; length < 40; length++)
        {
            double[] a = Numbers(new(length), length), b = Numbers(new(-length * 100), length), sum = [.. a], weights = new double[length];
            Assert.Equal(a.Zip(b, (p, q) => p * q).Sum(), Dense.Dot(a, b), 1e-12);
            Dense.Add(sum, 3, b);
            Dense.Scale(sum, -2, sum);
            Close([.. a.Zip(b, (p, q) => -2 * (p + (3 * q)))], sum, 1e-12);
            Softmax.Normalise([.. a.Select(log => (5 * log) + 900)], double.NegativeInfinity, weights);
            Close([.. a.Select(log => Math.Exp(5 * log) / a.Sum(other => Math.Exp(5 * other)))], weights, 1e-12);
        }
    }

    [Fact]
    public void The_excess_table_is_the_batch_mean_at_every_knot() =>
        Gen.Select(Gen.Double[-5, 15].Array[1, 60], Gen.Double[0, 10].Array[1, 30]).CheckEach(
            100,
            input =>
            {
                (double[] knots, double[] demands) = input;
                ExcessTable table = new([.. knots, demands[0], 0, 10], 0, 10);
                double[] excess = new double[table.Knots.Length];
                table.Fill([.. demands.Order()], excess);
                Close([.. table.Knots.Select(knot => demands.Average(demand => Math.Max(demand - knot, 0)))], excess, 1e-12);
            });

    [Fact]
    public void A_metric_projection_meets_its_optimality_conditions()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            double[] from = [9, .. Numbers(new(seed), seed % 13)], x = [.. from];
            double[] metric = [.. Numbers(new(seed + 100), x.Length).Select(power => Math.Pow(10, 4 * power))];
            MetricProjection.OntoBall(x, metric, 0.5);

            // On the sphere, with the pull of every coordinate the same multiple of it.
            Assert.InRange(Math.Sqrt(x.Sum(value => value * value)), 0.5 - 1e-9, 0.5 + 1e-12);
            double pull = metric[0] * (from[0] - x[0]) / x[0];
            Close([.. from.Select((value, j) => value * metric[j] / (metric[j] + pull))], x, 1e-6);
        }
    }

    /// <summary>The long steps shrink the lazy scale until it must be settled, and the wide data takes the touched-features path.</summary>
    [Theory]
    [InlineData("fairness", 0.3)]
    [InlineData("fairness", 300)]
    [InlineData("classes", 0.3)]
    [InlineData("infeasible start", 40)]
    [InlineData("wide", 0.3)]
    [InlineData("wide", 40)]
    public void The_lazy_single_precision_walk_follows_the_dense_double_one(string name, double length)
    {
        Problem problem = SmallProblems.Named(name);
        double[][] Walk(Walker walker)
        {
            RandomSource random = new(4);
            double[] y = [.. Enumerable.Range(1, problem.Functions).Select(i => 0.1 * i)], values = new double[problem.Functions];
            double[] point = new double[problem.Domain.Dimension], gradient = new double[point.Length];
            walker.Reset(problem.Start());
            for (int step = 1; step <= 12; step++)
            {
                walker.Step(y, 1 / Math.Sqrt(step), length / Math.Sqrt(step), random, values);
            }
            return [[walker.Means(point, gradient)], values, point, gradient];
        }
        Assert.All(Walk(new DenseWalker(problem, 601)).Zip(Walk(Walker.For(problem, 601))), pair => Close(pair.First, pair.Second, 2e-3));
    }

    [Theory]
    [InlineData("fairness", "sfls")]
    [InlineData("wide", "sfls")]
    [InlineData("inventory", "sfls")]
    [InlineData("classes", "ynw")]
    [InlineData("classes", "adaptive")]
    [InlineData("inventory", "adaptive")]
    public void A_step_allocates_nothing(string name, string method)
    {
        Problem problem = SmallProblems.Named(name);
        var solver =
            Solvers.Start(problem, SmallProblems.Settings($"{{'method':'{method}','inner':1000,'batch':2}}").For(problem.Traits, new()));
        long Allocated(long steps)
        {
            Budget budget = new() { Steps = steps };
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.Advance(budget, TimeSpan.MaxValue, default);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
        Allocated(5);

        // The least of several tries, since a collection elsewhere in the process may empty the array pool.
        Assert.True(Enumerable.Range(0, 3).Min(round => -Allocated(6 + (31 * round)) + Allocated(36 + (31 * round))) < 30 * 24);
    }

    private static double[] Numbers(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];

    private static void Close(double[] expected, double[] actual, double tolerance) =>
        Assert.InRange(expected.Zip(actual, (want, got) => Math.Abs(want - got) / Math.Max(1, Math.Abs(want))).Max(), 0, tolerance);
}
