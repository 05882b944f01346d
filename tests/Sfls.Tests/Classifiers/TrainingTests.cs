using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Runs;
using Sfls.Data;
using Sfls.Tests.Support;

namespace Sfls.Tests.Classifiers;

public class TrainingTests
{
    private const string Table = "'label':'repaid','drop':['band','before']";

    [Theory]
    [InlineData(Table + ",'require':['ratio(positive_rate(town)) >= 0.97','difference(error(town)) <= 0.05']")]
    [InlineData(Table + ",'require':'false_negative_rate <= 0.2','minimise':'false_positive_rate','confidence':0.9")]
    [InlineData(Table + ",'require':'ratio(positive_rate(town)) >= 0.9','confidence':0.9")]
    [InlineData("'label':'band','drop':'repaid','require':'error(label!=mid & label) <= 0.1','minimise':'error(label=mid)'")]
    public void A_run_restored_after_every_step_ends_on_the_same_bits(string keys)
    {
        Problem problem = Build(keys, Applicants.Csv(Applicants.Sample(3, 400)));
        SolverSettings settings = new SolverSettings().For(problem.Traits, new());
        RunResult whole = Optimiser.Solve(problem);

        Solver solver = Solvers.Start(problem, settings);
        while (!solver.Advance(new(), TimeSpan.Zero, default))
        {
            solver = Solvers.Restore(problem, settings, solver.Save());
        }
        RunResult resumed = Solvers.Restore(problem, settings, solver.Save()).Finish();

        Assert.True(whole.Steps > 10);
        Assert.Equal(whole.X, resumed.X);
        Assert.Equal((whole.Status, whole.Steps, whole.Passes), (resumed.Status, resumed.Steps, resumed.Passes));
        Assert.Equal(whole.Notes, resumed.Notes);
        Assert.Equal(whole.Unconstrained, resumed.Unconstrained);
    }

    [Fact]
    public void A_run_can_stop_at_any_time_within_its_budget_and_more_is_never_worse()
    {
        Problem problem = Build(Table + ",'require':'ratio(positive_rate(town)) >= 0.9'", Applicants.Csv(Applicants.Sample(4, 600)));
        double[] budgets = [1, 10, 30, 60, 100, 150, 200, 300, 5000];

        RunResult[] results = Array.ConvertAll(budgets, passes => Optimiser.Solve(problem, budget: new() { Passes = passes }));

        Assert.All(results.Zip(budgets), run => Assert.True(run.First.Feasible && run.First.Passes <= run.Second));
        Assert.Equal(results.Select(run => run.Objective).OrderDescending(), results.Select(run => run.Objective));
        Assert.Equal((RunStatus.Budget, RunStatus.Settled), (results[0].Status, results[^1].Status));
        Assert.True(results[^1].Objective < results[0].Objective - 0.1);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1e-6)]
    [InlineData(3, 1e7)]
    public void With_one_feature_at_any_scale_the_answer_is_near_the_best_threshold(int seed, double scale)
    {
        Random random = new(seed);
        DenseRow[] rows =
            [.. Enumerable.Range(0, 1000)
                .Select(i => new DenseRow(i % 4 / 3, [scale * (100 + random.NextDouble() + (0.4 * (i % 4 / 3)))]))];
        double[] positives = [.. rows.Where(row => row.Label == 1).Select(row => row.Features[0]).Order()];
        double best = rows.Count(row => row.Label == 0 && row.Features[0] >= positives[25]) / 750.0;

        RunResult result =
            Optimiser.Solve(Build("'require':'false_negative_rate <= 0.1','minimise':'false_positive_rate'", SmallProblems.Libsvm(rows)));

        Assert.True(result.Feasible);
        Assert.InRange(result.Objective, best, best + 0.015);
    }

    [Fact]
    public void Under_a_ratio_the_error_is_near_that_of_the_best_threshold_for_each_group()
    {
        Applicant[] rows = Applicants.Sample(5, 3000);
        var (inA, rest) = (Thresholds(rows.Where(row => row.Town == "A")), Thresholds(rows.Where(row => row.Town != "A")));
        double best =
            (from a in inA from b in rest where Math.Min(a.Rate, b.Rate) >= 0.9 * Math.Max(a.Rate, b.Rate) select a.Wrong + b.Wrong).Min();

        RunResult result = Optimiser.Solve(Build(Table + ",'require':'ratio(positive_rate(town=A)) >= 0.9'", Applicants.Csv(rows)));

        Assert.True(result.Feasible);
        Assert.InRange(result.Objective, 0, (best / rows.Length) + 0.008);

        static (double Rate, int Wrong)[] Thresholds(IEnumerable<Applicant> group) => [.. Enumerable.Range(0, 61).Select(least =>
            (group.Average(row => row.Income >= least ? 1.0 : 0), group.Count(row => row.Income >= least != row.Repaid)))];
    }

    [Fact]
    public void Bins_let_an_effect_bend_even_in_a_column_that_is_mostly_zero()
    {
        string table =
            "gain,ok\n" + string.Concat(Enumerable.Range(0, 3000).Select(i => i % 10 > 0 ? "0,n\n" : $"{i},{"ny"[i / 750 % 2]}\n"));

        Assert.InRange(Optimiser.Solve(Build("'label':'ok'", table)).Objective, 0, 0.004);
        Assert.InRange(Optimiser.Solve(Build("'label':'ok','bins':0", table)).Objective, 0.02, 0.05);
    }

    [Fact]
    public void Wide_sparse_rows_of_many_classes_meet_a_rule_that_the_plain_fit_breaks()
    {
        const string Rule = "'require':'error(label=2) >= 0.2','penalty':20";
        DenseRow[] rows = SmallProblems.Rows(3, 200, 3000, 5, density: 0.01);

        RunResult result = Optimiser.Solve(Build(Rule, SmallProblems.Libsvm(rows)));

        DenseRow[] second = [.. rows.Where(row => row.Label == 2).Select(row => row with { Features = [.. row.Features, 1] })];
        Assert.InRange(Error(result.X), 0.2, 0.3);
        Assert.InRange(Error(result.Unconstrained), 0, 0.1);

        double Error(IReadOnlyList<double> x) =>
            second.Average(row => Enumerable.Range(0, 5).MaxBy(block => row.Dot(x, block)) == 1 ? 0.0 : 1);
    }

    [Theory]
    [InlineData("csv/adult.data", "'label':15,'require':'ratio(positive_rate(10)) >= 0.8'", 0.142)]
    [InlineData("libsvm/satimage.scale", "'minimise':'error(label=4)','require':'error(label!=4 & label) <= 0.15'", 0.3)]
    public void Public_data_is_classified_better_than_by_its_peers(string file, string keys, double most)
    {
        JsonObject settings = SmallProblems.Parse($"{{'kind':'classifier','data':'rows',{keys}}}");
        DataFile data = DataFile.Local(PublicData.File(file));

        RunResult result = Optimiser.Solve(SmallProblems.Build(settings, _ => data));

        Assert.Equal(RunStatus.Settled, result.Status);
        Assert.InRange(result.Objective, 0, most);
    }

    [Fact]
    public void A_program_that_has_its_own_kind_of_this_name_keeps_it()
    {
        ProblemKind own = new("classifier", new Dictionary<string, double>(), _ => new SampledProjection());

        Assert.Same(own, new ProblemKinds().Add(own).Find("classifier"));
    }

    private static Problem Build(string keys, string text) => SmallProblems.Build($"{{'kind':'classifier','data':'rows',{keys}}}", text);
}
