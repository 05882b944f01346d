using MathNet.Numerics.LinearAlgebra;
using Portfolio;
using Sfls.Algorithms;
using Sfls.Bench.Library;
using Sfls.Tests.Support;

namespace Sfls.Tests.Library;

/// <summary>Textbook problems, stated through the public surface alone and solved with defaults.</summary>
public sealed class OwnProblemTests : IDisposable
{
    private readonly TempFolder folder = new();

    private delegate void Row(int row, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_fully_invested_portfolio_is_as_good_as_the_best_on_a_grid_of_shares()
    {
        Random random = new(1);
        double[][] returns = [.. Enumerable.Range(0, 200).Select(_ =>
            new[] { 0.002 + Noise(0.02), 0.01 + Noise(0.1), 0.02 + Noise(0.3) })];
        double Noise(double width) => Math.Round(width * (random.NextDouble() - 0.5), 5);
        double[] Losses(IReadOnlyList<double> shares) => [.. returns.Select(row => -row.Zip(shares, (r, share) => r * share).Sum())];
        double Cvar(IReadOnlyList<double> shares) => Losses(shares).OrderDescending().Take(10).Average();
        var grid = from a in Enumerable.Range(0, 101)
                   from b in Enumerable.Range(
            0, 101 - a)
                   select new[] { a / 100.0, b / 100.0, (100 - a - b) / 100.0 };
        double best = grid.Where(shares => Cvar(shares) <= 0.04).Min(shares => Losses(shares).Average());
        var table = InputTable.Read(folder.Write("r.csv", "a,b,c\n" + string.Concat(returns.Select(row => string.Join(',', row) + "\n"))));

        RunResult result = Optimiser.Solve(new PortfolioProblem(table, table.NumberColumns, limit: 0.04, tail: 0.05));

        Assert.Equal(RunStatus.Converged, result.Status);
        Assert.Equal(["a", "b", "c"], result.Variables.Keys);
        Assert.Equal(1, result.Variables.Values.Sum(), 1e-12);
        Assert.InRange(Cvar(result.X), 0, 0.04 + 1e-9);
        Assert.InRange(result.Objective, 1.03 * best, 0.99 * best);
        Assert.True(result.LowerBound <= best);
        Assert.Equal(-Losses(result.X).Average(), (double)result.Fields["mean_return"], 1e-12);
    }

    [Theory]
    [InlineData(1e3)]
    [InlineData(1e9)]
    [InlineData(double.PositiveInfinity)]
    public void A_regression_on_raw_columns_reaches_least_squares_in_any_box(double box)
    {
        Random random = new(2);
        var a = Matrix<double>.Build.Dense(300, 4, (_, j) => j switch
        {
            0 => 500 + (2500 * random.NextDouble()),
            1 => random.Next(1, 7),
            2 => 0.001 * random.NextDouble(),
            _ => 1,
        });
        Vector<double> y = (a * Vector<double>.Build.Dense([0.15, 8, 300, 40])).Map(value => value + (50 * random.NextDouble()));
        Vector<double> exact = a.QR().Solve(y);
        double reach = Math.Max(box, 2 * exact.AbsoluteMaximum()), least = Math.Pow(((a * exact) - y).L2Norm(), 2) / 300;
        Problem problem =
            new Rows(Domain.Box([-reach, -reach, -reach, -reach], [reach, reach, reach, reach]), 300, [], (row, x, w, values, gradient) =>
        {
            double miss = -y[row];
            for (int j = 0; j < 4; j++)
            {
                miss += a[row, j] * x[j];
            }
            values[0] += miss * miss;
            for (int j = 0; j < 4; j++)
            {
                gradient[j] += w[0] * 2 * miss * a[row, j];
            }
        });

        Assert.InRange(Optimiser.Solve(problem).Objective, least * (1 - 1e-9), 1.01 * least);
    }

    [Fact]
    public void Two_badly_scaled_variables_in_a_generous_box_reach_their_optimum()
    {
        Problem problem = new Rows(Domain.Box([-1e9, -1e9], [1e9, 1e9]), 1, [new("e", -10)], (_, x, w, values, gradient) =>
        {
            double e = (1000 * x[0]) + x[1] - 200, f = (2000 * x[0]) + x[1] - 300;
            (values[0], values[1]) = (values[0] + (((e * e) + (f * f)) / 4), values[1] + e);
            gradient[0] += (w[0] * ((500 * e) + (1000 * f))) + (1000 * w[1]);
            gradient[1] += (w[0] * (e + f) / 2) + w[1];
        });

        RunResult result = Optimiser.Solve(problem);

        Assert.True(result.Feasible);
        Assert.InRange(result.Objective, 25 - 1e-6, 25.25);
    }

    [Theory]
    [InlineData(Method.Adaptive)]
    [InlineData(Method.Sfls)]
    public void Linear_conditions_hold_exactly_and_the_answer_is_the_projection(Method method)
    {
        // The nearest point to (3, 0, 0) with x + y + z = 1 and x - y ≤ 1 is (4/3, 1/3, -2/3).
        Domain domain = Domain.Box([-5, -5, -5], [5, 5, 5]).WhereEqual([1, 1, 1], 1).WhereAtMost([1, -1, 0], 1);

        RunResult result = Optimiser.Solve(Nearest(domain, [3, 0, 0]), new() { Method = method }, new() { Steps = 20_000 });

        Assert.Equal(1, result.X.Sum(), 1e-9);
        Assert.True(result.X[0] - result.X[1] <= 1 + 1e-9);
        Assert.InRange(result.Objective, (10.0 / 3) - 1e-6, 1.01 * 10 / 3);
    }

    [Fact]
    public void Projections_satisfy_the_variational_inequality()
    {
        Random random = new(3);
        double[] Point(double size) => [.. Enumerable.Range(0, 5).Select(_ => size * (random.NextDouble() - 0.5))];
        for (int trial = 0; trial < 300; trial++)
        {
            Domain domain = Domain.Product(Domain.Simplex(3, total: 2), Domain.Box([-1, 0], [1, double.PositiveInfinity]));
            double[] normal = Point(2), inside = [1, 0.5, 0.5, 0, 1], from = Point(Math.Pow(10, random.Next(4)));
            double limit = normal.Zip(inside, (n, x) => n * x).Sum();
            domain = trial % 3 == 0 ? domain : trial % 3 == 1 ? domain.WhereAtMost(normal, limit) : domain.WhereEqual(normal, limit);
            double[] nearest = [.. from];
            domain.Project(nearest);

            Assert.Equal(2, nearest[..3].Sum(), 1e-9);
            Assert.True(nearest[..3].Min() >= 0 && Math.Abs(nearest[3]) <= 1 && nearest[4] >= 0);
            Assert.True(trial % 3 == 0 || normal.Zip(nearest, (n, x) => n * x).Sum() <= limit + 1e-9);
            Assert.True(Enumerable.Range(0, 5).Sum(j => (from[j] - nearest[j]) * (inside[j] - nearest[j])) <= 1e-6);
        }
    }

    [Fact]
    public void A_sum_of_absolute_values_is_proved_at_its_median()
    {
        double[] points = [1, 2, 4, 8, 16];
        Problem problem = new Rows(Domain.Box([-100], [100]), 5, [], (row, x, w, values, gradient) =>
        {
            values[0] += Math.Abs(x[0] - points[row]);
            gradient[0] += w[0] * Math.Sign(x[0] - points[row]);
        });

        RunResult result = Optimiser.Solve(problem, budget: new() { Gap = 1e-6 });

        Assert.Equal(RunStatus.Converged, result.Status);
        Assert.Equal(4.2, result.LowerBound.Value, 1e-5);
    }

    [Fact]
    public void A_run_with_no_feasible_point_names_what_stood_in_the_way()
    {
        Problem problem = new Rows(Domain.Box([0], [1]), 1, [new("easy", 5), new("too high", -2)], (_, x, w, values, gradient) =>
        {
            (values[1], values[2]) = (values[1] + x[0], values[2] - x[0]);
            gradient[0] += w[1] - w[2];
        });

        RunResult sampled = Optimiser.Solve(problem, new() { Method = Method.Ynw }, new() { Steps = 300 });

        Assert.Contains(sampled.Notes, note => note.Contains("'too high' is over its limit") && !note.Contains("'easy' is over"));
        Assert.Equal(["too high"], Optimiser.Solve(problem).Conflict);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1.0)]
    public void A_rare_event_is_not_taken_for_no_event(double? greatest)
    {
        Demand rare = new("", random => random.NextDouble() < 5e-5 ? 1 : 0, stock => 5e-5 * (1 - stock), 1, 0.9) { Greatest = greatest };
        RunResult Solve(int seed, long steps) => Optimiser.Solve(new StockProblem(rare), new() { Seed = seed }, new() { Steps = steps });

        Assert.InRange(Enumerable.Range(0, 20).Count(seed => Solve(seed, 200) is { Feasible: true, X: [< 0.9] }), 0, 1);
        RunResult patient = Solve(0, 10_000);
        Assert.True(patient is { Feasible: true, X: [>= 0.9] });
        Assert.Equal(greatest is null, patient.ConfidenceIsApproximate);
    }

    [Fact]
    public async Task A_kind_with_a_table_and_a_list_is_swept_in_passes_and_runs_again_without_its_file()
    {
        ProblemKinds kinds = new ProblemKinds().Add(new(
            "centre",
            [KindKey.Table("data", ""), KindKey.List("use", ""), KindKey.Text("name", "", "middle")],
            settings =>
            {
                double[] all = [.. settings.Texts("use").SelectMany(settings.Table("data").Numbers)];
                return new Rows(Domain.Box([-50], [50]).Named(settings.Text("name")), all.Length, [], (row, x, w, values, gradient) =>
                {
                    values[0] += Math.Pow(x[0] - all[row], 2);
                    gradient[0] += w[0] * 2 * (x[0] - all[row]);
                });
            }));
        string data = folder.Write("t.csv", "p,q,word\n1,10,a\n3,30,b\n");
        string file = folder.Write("e.yaml", "problem: {kind: centre, data: t.csv, use: [p, q]}\nbudget: {passes: 5000, gap: 1e-8}");
        Task<Outcome> Run(params string[] args) => SflsProcess.RunInProcessAsync([.. args, "--store", folder.PathOf("store")], kinds);

        Assert.Contains("middle", (await Run("sweep", file)).Expect(0).Out);
        Outcome word = await SflsProcess.RunInProcessAsync(["solve", "centre", "--data", data, "--use", "word"], kinds);
        File.Delete(data);

        Assert.Contains("line 2: 'a' in column 'word' is not a finite number", word.Expect(2).Error);
        Assert.Equal(11, (double)(await Run("results", "e", "--trial", "best", "--json")).Expect(0).Json["variables"]["middle"], 0.1);
        (await Run("rerun", "e")).Expect(0);
    }

    private static Rows Nearest(Domain domain, double[] target) => new(domain, 1, [], (_, x, w, values, gradient) =>
    {
        for (int j = 0; j < target.Length; j++)
        {
            values[0] += Math.Pow(x[j] - target[j], 2);
            gradient[j] += w[0] * 2 * (x[j] - target[j]);
        }
    });

    private sealed class Rows(Domain domain, int rows, Constraint[] constraints, Row add) : DataProblem(domain, rows, constraints)
    {
        protected override void AddRow(
            int row, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient) =>
            add(row, x, weights, values, gradient);
    }
}
