using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Runs;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.SmallProblems;

namespace Sfls.Tests.Methods;

/// <summary>What the adaptive method says when it falls short, and what it refuses to say.</summary>
public class AdaptiveReportTests
{
    [Fact]
    public void A_run_that_has_stalled_ends_early_and_does_not_advise_more_passes()
    {
        RunResult run = Optimiser.Solve(Named("fairness"), budget: new() { Gap = 0, Passes = 1e6 });

        Assert.Equal(RunStatus.Budget, run.Status);
        Assert.InRange(run.Passes.Value, 100, 20_000);
        Assert.InRange(run.Summary.ProvedGap.Value, 0, 1e-7);
        Assert.Contains("has stalled", Assert.Single(run.Notes), StringComparison.Ordinal);
        Assert.DoesNotContain("budget.passes", run.Notes[0], StringComparison.Ordinal);
    }

    [Fact]
    public void A_run_that_its_cap_cut_short_advises_a_larger_one() => Assert.Contains(
        "Set budget.passes",
        Assert.Single(Optimiser.Solve(Named("fairness"), budget: new() { Gap = 1e-6, Passes = 20 }).Notes),
        StringComparison.Ordinal);

    [Fact]
    public void A_stalled_search_for_a_feasible_point_does_not_advise_more_passes()
    {
        RunResult run = Optimiser.Solve(Named("infeasible start"), budget: new() { Steps = 0 });
        static string Said(RunResult run) => ResultText.Outcome(run).First();

        Assert.Contains("raise the budget", Said(run), StringComparison.Ordinal);
        Assert.DoesNotContain("budget", Said(run with { Stalled = true }), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(30, 50_000)]
    [InlineData(2000, 10_000)]
    [InlineData(20_000, 2000)]
    public void The_default_cap_is_larger_for_a_smaller_table(int rows, double passes) =>
        Assert.Equal(passes, AdaptiveMethod.Declaration.DefaultBudget(Fairness(Rows(1, rows, 2, 2)).Traits).Passes);

    [Fact]
    public void A_bound_above_a_feasible_objective_is_an_error() => Assert.Contains(
        "The proof is broken",
        Assert.Throws<InputException>(() => Optimiser.Solve(new FalseTangents())).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData(0.47, "by 0.01 would lower the objective by about 0.0047.")]
    [InlineData(2500, "by 1E-05 would lower the objective by about 0.025.")]
    public void A_multipliers_example_never_promises_more_than_a_part_of_the_objective(double multiplier, string example)
    {
        RunResult run = new() { Objective = 0.67, Constraints = [new("limit", 1, 1, multiplier)] };

        Assert.EndsWith(example, ResultText.Describe(run).Last(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(RunStatus.Budget, 1)]
    [InlineData(RunStatus.Converged, 0)]
    public void A_sweep_warns_when_its_winner_missed_the_gap(RunStatus status, int warnings)
    {
        var plan = Campaigns.Plan("problem: {kind: fairness, data: rows, group: 1}\ngrid: {seed: [1, 2]}");
        var view = Campaigns.Play(plan, (_, _) => Campaigns.Run(2, status: status) with { LowerBound = 6 });

        string[] advice = [.. new Verdict(view, view.Rank()[0]).Advice()];

        Assert.Equal(warnings, advice.Length);
        Assert.All(advice, warning => Assert.Matches("missed the gap of 1%.* within 25%", warning));
    }

    /// <summary>Its tangents are flat, and lie above the objective.</summary>
    private sealed class FalseTangents : ExactProjection
    {
        public override void Linearise(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient)
        {
            base.Linearise(x, weights, values, gradient);
            if (weights[0] > 0)
            {
                gradient.Clear();
                values[0] += 10;
            }
        }
    }
}
