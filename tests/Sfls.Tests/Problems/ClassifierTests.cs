using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.SmallProblems;

namespace Sfls.Tests.Problems;

public class ClassifierTests
{
    private static readonly Budget Short = new() { Steps = 200 };

    [Fact]
    public void A_fairness_result_is_its_definition_at_x()
    {
        DenseRow[] rows = Rows(1, 1100, 7, 2, density: 0.6);
        RunResult result = Optimiser.Solve(Fairness(rows, ",'kappa':0.8"), budget: Short);

        (double objective, double violation) = FairnessByHand(rows, result.X, kappa: 0.8);
        Assert.InRange(objective, 0, 0.95);
        Assert.Equal(objective, result.Objective, 1e-12);
        Assert.Equal(violation, result.MaxViolation, 1e-12);
    }

    [Theory]
    [InlineData("hinge", 3)]
    [InlineData("logistic", 6)]
    public void A_multi_class_result_is_its_definition_at_x_with_costs_and_limits_by_class(string loss, int classes)
    {
        DenseRow[] rows = Rows(2, 700, 6, classes, density: 0.7);
        Problem problem =
            Classes(rows, $",'objective_class':2,'loss':'{loss}','limits':{{'3':9}},'costs':{{'2':{{'1':3,'3':0}}}},'radius':1");
        RunResult result = Optimiser.Solve(problem, budget: Short);

        double Loss(int label) => ClassLossByHand(rows, result.X, label, (other, margin) =>
            (label, other) switch { (2, 1) => 3, (2, 3) => 0, _ => 1 }
                * (loss == "hinge" ? Math.Max(1 - margin, 0) : Math.Log(1 + Math.Exp(-margin))));
        int[] limited = [.. Enumerable.Range(1, classes).Where(label => label != 2)];
        Assert.True(result.Objective < result.StartObjective);
        Assert.Equal(Loss(2), result.Objective, 1e-12);
        Assert.Equal(
            limited.Select(label => ($"class {label}", label == 3 ? 9.0 : classes - 1)), result.Constraints.Select(c => (c.Name, c.Limit)));
        Assert.All(limited.Zip(result.Constraints), pair => Assert.Equal(Loss(pair.First), pair.Second.Value, 1e-12));
        Assert.All(result.X.Chunk(6), block => Assert.InRange(block.Sum(weight => weight * weight), 0, 1 + 1e-12));
    }

    [Fact]
    public void Equal_opportunity_compares_the_positive_rows_alone()
    {
        DenseRow[] rows = Rows(3, 300, 5, 2);
        RunResult result = Optimiser.Solve(Fairness(rows, ",'parity':'true-positive'"), budget: Short);

        Assert.Equal(FairnessByHand([.. rows.Where(row => row.Label == 2)], result.X).Violation, result.MaxViolation, 1e-12);
    }

    [Fact]
    public void Every_ordered_pair_of_groups_is_constrained()
    {
        string table = "g,v,y\n" + string.Concat(Enumerable.Range(0, 60).Select(row => $"{"abc"[row % 3]},{row % 7},{row % 2}\n"));
        Problem problem = Build("{'kind':'fairness','data':'t','label':'y','group':'g'}", table);

        Assert.Equal(6, problem.Constraints.DistinctBy(constraint => constraint.Name).Count());
    }

    [Fact]
    public void A_file_used_twice_counts_once_in_a_pass() =>
        Assert.Equal(50, Fairness(Rows(1, 50, 3, 2), ",'constraint_data':'copy'").RowsPerPass);

    [Fact]
    public void An_exact_check_gives_the_same_bits_on_any_number_of_threads()
    {
        var problem = (LinearProblem)Classes(Rows(4, 60_000, 2, 3));
        double[] x = [0.3, -0.2, 0.1, 0, 0.7, 0.4, -0.9, 0], one = new double[3], four = new double[3];
        problem.Evaluate(x, one, threads: 1);
        problem.Evaluate(x, four, threads: 4);

        Assert.Equal(one, four);
    }

    [Theory]
    [InlineData(",'objective_class':7", "problem.objective_class", "no class '7'")]
    [InlineData(",'limits':{'1':2}", "problem.limits.1", "is the objective")]
    [InlineData(",'limits':{'2':2,'2.0':1}", "problem.limits.2.0", "named twice")]
    [InlineData(",'limits':-1", "problem.limits", "at least 0")]
    [InlineData(",'costs':{'2':{'2':1}}", "problem.costs.2.2", "right prediction")]
    [InlineData(",'radius':0", "problem.radius", "greater than 0")]
    [InlineData(",'radus':1", "problem.radus", "Did you mean 'radius'?")]
    public void Bad_settings_name_their_key_and_cause(string more, string key, string cause)
    {
        var error = Assert.Throws<InputException>(() => Classes(Rows(1, 12, 2, 3), more));

        Assert.Equal(key, error.Key);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }
}
