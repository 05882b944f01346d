using CsCheck;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Samplers;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.Campaigns;

namespace Sfls.Tests.Sweeps;

public sealed class PlannerTests
{
    [Theory]
    [InlineData("tau", "{from: 0.1, to: 0.5, count: 5}", new[] { 0.1, 0.2, 0.3, 0.4, 0.5 })]
    [InlineData("tau", "{from: 0.001, to: 10, count: 5, scale: log}", new[] { 0.001, 0.01, 0.1, 1, 10 })]
    [InlineData("tau", "{from: 0.30000000000000004, to: 0.1, count: 2, scale: log}", new[] { 0.30000000000000004, 0.1 })]
    [InlineData("level", "{from: -0.3, to: 0.6, count: 4}", new[] { -0.3, 0, 0.3, 0.6 })]
    [InlineData("inner", "{from: 1, to: 4, count: 9, scale: log}", new[] { 1.0, 2, 3, 4 })]
    [InlineData("seed", "{from: 3, to: 6}", new[] { 3.0, 4, 5, 6 })]
    [InlineData("tau", "[1, 2, 1.0, +1, 1e0]", new[] { 1.0, 2 })]
    [InlineData("tau", "7", new[] { 7.0 })]
    public void Lists_and_ranges_give_exact_distinct_values(string key, string values, double[] expected) =>
        Assert.Equal(expected, Numbers(Plan($"{Inventory}solver: {{method: sfls}}\ngrid: {{{key}: {values}}}"), key));

    [Fact]
    public void A_linear_range_of_decimals_is_what_decimal_arithmetic_gives() =>
        Gen.Select(Gen.Int[-500, 500], Gen.Int[1, 300], Gen.Int[2, 40]).CheckEach(1000, input =>
        {
            (int start, int step, int count) = input;
            decimal[] exact = [.. Enumerable.Range(0, count).Select(i => (start + (i * step)) / 1000m)];
            Assert.Equal(exact.Select(value => (double)value), new ValueRange((double)exact[0], (double)exact[^1], count, false)
                .Spaced(count));
        });

    [Fact]
    public void Tuning_without_a_grid_is_the_papers_sixty_points()
    {
        CampaignPlan plan = Plan(Inventory + "tuning: {steps: 10}\nsolver: {tau: 7}");
        Assert.Equal(60, plan.Trials.DistinctBy(trial => trial.Id).Count());
        Assert.Equal([1.1, 2, 5], Numbers(plan, "theta").Distinct());
        Assert.Equal([0.05, 0.1, 1, 2, 5], Numbers(plan, "tau").Distinct());
        Assert.Equal([50, 100, 200, 300], Numbers(plan, "inner").Distinct());
        Assert.Contains("replaces solver.tau", Assert.Single(plan.Warnings));
    }

    [Theory]
    [InlineData("", Method.Adaptive)]
    [InlineData("grid: {batch: [5]}", Method.Adaptive)]
    [InlineData("grid: {inner: [5]}", Method.Sfls)]
    [InlineData("solver: {theta: 2}", Method.Sfls)]
    [InlineData("grid: {batch: [5]}\ntuning: {steps: 1}", Method.Sfls)]
    public void The_method_follows_from_the_keys_that_the_file_names(string more, Method expected) =>
        Assert.Equal(expected, Assert.Single(Plan(Inventory + more).Trials).Settings.Method);

    [Fact]
    public void A_key_that_a_method_ignores_makes_no_more_trials_of_it()
    {
        CampaignPlan plan =
            Plan(Inventory + "solvers: [{method: sfls}, {method: adaptive, horizon: 5}]\ngrid: {tau: [1, 2], seed: [1, 2]}");
        Assert.Equal([0, 0, 2, 2, 4, 4], plan.Trials.Select(trial => trial.Configuration));
        Assert.Contains("'horizon'", Assert.Single(plan.Warnings));
    }

    [Fact]
    public void The_guaranteed_modes_step_count_is_told_before_a_sweep_starts() =>
        Assert.Contains("steps", Assert.Single(Plan(Inventory + "solver: {method: guaranteed}\ngrid: {seed: [1, 2]}").Warnings));

    [Fact]
    public void Each_variant_of_each_problem_is_a_problem_with_a_label_of_its_own()
    {
        CampaignPlan plan = Plan("""
            problems:
              - &first {kind: fairness, data: rows, group: 1}
              - {<<: *first, radius: 2}
            grid: {problem.kappa: [0.8, 0.9]}
            """);
        Assert.Equal(
            ["kappa=0.8, radius=5", "kappa=0.9, radius=5", "kappa=0.8, radius=2", "kappa=0.9, radius=2"],
            plan.Design.Problems.Select(problem => problem.Label.Replace("fairness on rows, ", "")));
    }

    [Theory]
    [InlineData("random")]
    [InlineData("sobol")]
    public void A_sample_repeats_extends_and_follows_its_seed(string sampling)
    {
        string[] Ids(int points, int seed, string grid = "tau: {from: 0.01, to: 10, scale: log}, inner: {from: 10, to: 500}") =>
            [.. Plan($"{Inventory}grid: {{{grid}}}\nsearch: {{sampling: {sampling}, points: {points}, seed: {seed}}}")
                .Trials.Select(trial => trial.Id)];

        Assert.Equal(Ids(8, 1), Ids(20, 1)[..8]);
        Assert.Equal(Ids(8, 1), Ids(8, 1, "inner: {from: 10, to: 500}, tau: {from: 0.01, to: 10, scale: log}"));
        Assert.Empty(Ids(8, 1).Intersect(Ids(8, 2)));
    }

    [Fact]
    public void A_sample_covers_a_log_range_evenly_and_runs_every_seed()
    {
        CampaignPlan plan =
            Plan(Inventory + "grid: {tau: {from: 0.01, to: 100, scale: log}, seed: [1, 2]}\nsearch: {sampling: sobol, points: 16}");
        Assert.Equal([8, 8, 8, 8], Numbers(plan, "tau").CountBy(tau => Math.Floor(Math.Log10(tau))).Select(decade => decade.Value));
    }

    [Fact]
    public void Sobol_points_fill_every_stratum_once()
    {
        foreach (int dimension in Enumerable.Range(0, 13))
        {
            Assert.Equal(1024, Enumerable.Range(0, 1024).DistinctBy(i => (int)(1024 * UnitPoints.Sobol(5, i, dimension))).Count());
        }

        // The first two dimensions are a (0, 2)-sequence: any box of volume 1/256 holds one of 256 points.
        foreach (int across in new[] { 2, 16, 64 })
        {
            Assert.Equal(256, Enumerable.Range(0, 256)
                .DistinctBy(i => ((int)(across * UnitPoints.Sobol(5, i, 0)), (int)(256 / across * UnitPoints.Sobol(5, i, 1))))
                .Count());
        }
    }

    [Fact]
    public void A_plan_comes_through_json_whole_and_a_damaged_or_newer_one_is_refused()
    {
        CampaignPlan plan = Plan("problem: {kind: fairness, data: rows, group: 1}\ntuning: {passes: 1, strategy: halving, factor: 3}");
        string json = plan.ToJson();
        var parsed = CampaignPlan.Parse(json, new());

        Assert.Equal(plan.Trials, parsed.Trials);
        Assert.Equal(plan.Design.Schedule.Rungs, parsed.Design.Schedule.Rungs);
        Assert.Equal(plan.Fingerprint, parsed.Fingerprint);
        Assert.Contains("newer",
            Assert.Throws<InputException>(() => CampaignPlan.Parse(json.Replace("\"format\":2", "\"format\":3"), new())).Message);
        Assert.All(
            [json[..^9], "null", "{}", json.Replace("\"traits\"", "\"lost\""), json.Replace("\"theta\":[1.1", "\"theta\":[1")],
            damaged => Assert.Throws<InputException>(() => CampaignPlan.Parse(damaged, new())));
    }

    [Theory]
    [InlineData("problem: {pairs: 5.0, kind: inventory, holding: 2}\ngrid: {tau: [2, 1, 1]}\nsolver: {seed: 0}", null)]
    [InlineData(Inventory + "grid: {tau: [1, 3]}", "grid.tau was [1,2] and is now [1,3]")]
    [InlineData("problem: {kind: inventory, pairs: 6}\ngrid: {tau: [1, 2]}", "problem.pairs was 5 and is now 6")]
    [InlineData(Inventory + "grid: {tau: [1, 2]}\nbudget: {steps: 9}", "budget.steps was not set and is now 9")]
    public void A_changed_definition_is_named_and_a_rewritten_one_is_the_same(string yaml, string? difference)
    {
        CampaignPlan stored = Plan(Inventory + "grid: {tau: [1, 2]}");

        Exception refusal = Record.Exception(() => new Resubmission(stored.Design, stored.Trials, Plan(yaml), new()).Check());

        Assert.Equal(difference, refusal?.Message.Split("definition: ")[1].Split(". ")[0]);
    }
}
