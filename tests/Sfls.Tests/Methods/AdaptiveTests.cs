using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.SmallProblems;

namespace Sfls.Tests.Methods;

public class AdaptiveTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_bound_never_exceeds_a_fair_optimum_found_by_brute_force(int seed)
    {
        DenseRow[] rows = Rows(seed, 8 + (3 * seed), 2, 2);
        double kappa = 0.5 + (0.04 * seed), radius = 0.5 + (seed % 3);
        double best =
            Disc(radius).Select(x => FairnessByHand(rows, x, kappa)).Where(point => point.Violation <= 0).Min(point => point.Objective);

        AssertBrackets(Fairness(rows, $",'kappa':{kappa},'radius':{radius}"), best, seed);
    }

    /// <summary>With two classes only x1 - x2 matters, and it ranges over a disc of twice the radius.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_bound_and_proofs_of_infeasibility_agree_with_brute_force_on_two_classes(int seed)
    {
        DenseRow[] rows = Rows(seed, 10 + seed, 2, 2);
        (bool logistic, double limit) = (seed % 2 == 1, 0.2 + (0.09 * seed));
        double Loss(double[] difference, int label) =>
            ClassLossByHand(rows, [.. difference, 0, 0], label, logistic ? (_, margin) => Math.Log(1 + Math.Exp(-margin)) : null);
        double? best = Disc(2).Where(d => Loss(d, 2) <= limit).Min(d => (double?)Loss(d, 1));
        Problem problem = Classes(rows, $",'limits':{limit},'radius':1,'loss':'{(logistic ? "logistic" : "hinge")}'");

        if (best is null)
        {
            Assert.Equal(["class 2"], Optimiser.Solve(problem).Conflict);
        }
        else
        {
            AssertBrackets(problem, best.Value, seed);
        }
    }

    [Fact]
    public void A_conflict_names_only_the_constraints_in_it()
    {
        // Classes 2 and 3 share their one row, so their losses add up to at least 2. Class 4 stands apart.
        RunResult run = Optimiser.Solve(Build("{'kind':'neyman-pearson','data':'d','limits':0.9}", "1 1:1\n2 2:1\n3 2:1\n4 3:1\n"));

        Assert.Equal((RunStatus.Infeasible, null), (run.Status, run.LowerBound));
        Assert.Equal(["class 2", "class 3"], run.Conflict);
    }

    [Fact]
    public void A_problem_of_ones_own_gets_a_proof_and_its_multiplier()
    {
        RunResult run = Optimiser.Solve(new ExactProjection());

        Assert.Equal(RunStatus.Converged, run.Status);
        Assert.InRange(SampledProjection.Optimum, run.LowerBound.Value, run.Objective + 1e-9);
        Assert.Equal(0.5, run.Constraints[0].Multiplier.Value, 0.05);
        Assert.Equal(RunStatus.Infeasible, Optimiser.Solve(new ExactProjection(limit: -5)).Status);
    }

    [Fact]
    public void A_multiplier_predicts_what_loosening_its_limit_gains()
    {
        DenseRow[] rows = Rows(2, 600, 5, 3);
        RunResult Solve(double limit) => Optimiser.Solve(Classes(rows, $",'limits':{{'2':{limit},'3':1.5}}"), budget: new() { Gap = 1e-4 });

        Assert.Equal(1, (Solve(1.48).Objective - Solve(1.52).Objective) / 0.04 / Solve(1.5).Constraints[0].Multiplier.Value, 0.05);
    }

    [Fact]
    public void A_problem_that_can_only_be_sampled_is_checked_statistically_and_ends_at_its_cap()
    {
        RunResult[] runs = [.. Enumerable.Range(0, 6).Select(seed =>
            Optimiser.Solve(new SampledProjection(), new() { Seed = seed, Batch = 8 }, new() { Steps = 3000, Gap = 0.01 }))];

        Assert.All(runs, run =>
        {
            Assert.Equal((RunStatus.Budget, null, 0.95), (run.Status, run.LowerBound, run.Confidence));
            Assert.InRange(run.X[0] + run.X[1], 0.97, 1);
            Assert.Equal(SampledProjection.Optimum, run.Objective, 0.015);
            Assert.Contains("no lower bound", Assert.Single(run.Notes), StringComparison.Ordinal);
        });
    }

    [Fact]
    public void The_units_of_the_features_do_not_matter()
    {
        DenseRow[] rows = Rows(5, 400, 5, 3);
        DenseRow[] stretched =
            [.. rows.Select(row => row with { Features = [.. row.Features.Select((value, j) => value * Math.Pow(10, j))] })];
        double Objective(DenseRow[] data) => Optimiser.Solve(Classes(data, ",'radius':20"), budget: new() { Passes = 300 }).Objective;

        Assert.Equal(1, Objective(stretched) / Objective(rows), 0.01);
    }

    [Theory]
    [InlineData(1e6, 1, 1)]
    [InlineData(2, 1e4, 1)]
    [InlineData(2, 1e-4, 1)]
    [InlineData(2, 1, 1e4)]
    [InlineData(1e3, 1, 1e-4)]
    public void Nor_do_the_units_or_the_domain_of_a_problem_of_ones_own(double box, double objectiveUnit, double constraintUnit) =>
        Assert.Equal(
        SampledProjection.Optimum,
        Optimiser.Solve(new Rescaled(box, objectiveUnit, constraintUnit), budget: new() { Steps = 3000 }).Objective / objectiveUnit,
        1e-3);

    private static void AssertBrackets(Problem problem, double feasibleObjective, int seed)
    {
        foreach (Budget budget in new Budget[] { new() { Steps = 1 }, new() { Steps = 7 }, new() { Steps = 45 }, new() { Steps = 3000 } })
        {
            RunResult run = Optimiser.Solve(problem, new() { Seed = seed, Batch = 1 + (seed % 5) }, budget);

            Assert.NotEqual(RunStatus.Infeasible, run.Status);
            Assert.True(run.LowerBound <= feasibleObjective, $"{run.Summary} against {feasibleObjective}");

            // A bound above the objective is reported as equal to it. Only an answer that uses the tolerance may cause that.
            Assert.False(run.MaxViolation <= 0 && run.LowerBound == run.Objective && run.Objective > 0, $"{run.Summary}");
            Assert.All(run.Path.SkipWhile(point => point.MaxViolation > 1e-9), point => Assert.True(point.MaxViolation <= 1e-9));
            Assert.True(budget.Steps < 3000
                || (run.Feasible && run.Objective <= feasibleObjective + 2e-3 && run.LowerBound >= run.Objective - 5e-3), $"{run.Summary}");
        }
    }

    private static IEnumerable<double[]> Disc(double radius) =>
        from ring in Enumerable.Range(0, 41)
        from spoke in Enumerable.Range(0, 120)
        select new[] { radius * ring / 40 * Math.Cos(spoke * Math.PI / 60), radius * ring / 40 * Math.Sin(spoke * Math.PI / 60) };

    private sealed class Rescaled(double box, double objectiveUnit, double constraintUnit)
        : Problem(Domain.Box([-box, -box], [box, box]), new Constraint("sum", constraintUnit)), IExactProblem
    {
        private readonly ExactProjection plain = new();

        public override void Sample(
            ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch,
            RandomSource random, Span<double> values, Span<double> gradient)
        {
            plain.Sample(x, [weights[0] * objectiveUnit, weights[1] * constraintUnit], batch, random, values, gradient);
            (values[0], values[1]) = (values[0] * objectiveUnit, values[1] * constraintUnit);
        }

        public void Evaluate(ReadOnlySpan<double> x, Span<double> values)
        {
            plain.Evaluate(x, values);
            (values[0], values[1]) = (values[0] * objectiveUnit, values[1] * constraintUnit);
        }
    }
}
