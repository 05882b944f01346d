using CsCheck;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Runs;
using Sfls.Commands.Results;
using Sfls.Reports.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.Campaigns;

namespace Sfls.Tests.Sweeps;

public sealed class TuningPolicyTests
{
    private const string Tuned = "tuning: {steps: 100}\n", Halving = "tuning: {steps: 100, strategy: halving}\n";

    private static CampaignPlan Grid(string grid, string tuning = Tuned) =>
        Plan($"{Inventory}budget: {{steps: 1000}}\ngrid: {{{grid}}}\n{tuning}");

    private static string Words(CampaignView view) =>
        new Verdict(view, view.Rank()[0]) is var verdict ? string.Join(' ', verdict.Sentences().Concat(verdict.Advice())) : "";

    [Fact]
    public void The_largest_feasible_decrease_wins_and_alone_gets_the_full_budget()
    {
        var view = Play(Grid("tau: [1, 2, 3, 4, 5]"), (row, rung) => row.Settings.Tau switch
        {
            1 => Run(9, feasible: false),
            2 => Run(8, status: RunStatus.Diverged),
            3 => null,
            4 => Run(2 + rung),
            _ => Run(1),
        });

        Assert.Equal(4, view.Rank()[0].Best.Settings.Tau);
        Assert.Equal([1, 1, 0, 2, 1], view.Rows.Select(row => row.Results.Count));
        Assert.Equal([null, null, null, 2, 1], view.Rows.Select(view.TuningDecrease));
        Assert.Equal(7, view.Rows[3].Latest.Objective);
        Assert.Equal(1, CampaignOutput.StatusOf(view, view.Rank()));
    }

    [Fact]
    public void A_tie_goes_to_the_earlier_point() =>
        Assert.Equal(3, Play(Grid("tau: [3, 1, 2]"), (_, _) => Run(1)).Rank()[0].Best.Settings.Tau);

    [Fact]
    public void Seeds_are_ranked_by_their_mean_in_which_an_infeasible_one_is_no_decrease()
    {
        // tau=1 has the best seed, but a mean of (5 + 0) / 2 against (2 + 4) / 2.
        var view = Play(Grid("tau: [1, 2], seed: [1, 2]"), (row, _) =>
            row.Settings.Tau == 1 ? Run(5, feasible: row.Settings.Seed == 1) : Run(2.0 * row.Settings.Seed.Value));
        Standings standings = view.Rank()[0];

        Assert.Equal([3, 2.5], standings.Ranking.Select(contender => contender.Score));
        Assert.Equal([2, 1], standings.Ranking.Select(contender => contender.FeasibleSeeds));
        Assert.Equal(Math.Sqrt(2), standings.Winner.Spread.Value, 12);
        Assert.Equal((2, 2), (standings.Best.Settings.Tau, standings.Best.Settings.Seed));
        Assert.Equal([1, 1, 2, 2], view.Rows.Select(row => row.Results.Count));
    }

    [Fact]
    public void Where_the_objective_must_rise_a_lost_seed_does_not_help_its_configuration()
    {
        var view =
            Play(Grid("tau: [1, 2], seed: [1, 2]"), (row, _) => row.Settings.Tau == 1 ? Run(-3, row.Settings.Seed == 1) : Run(-2));
        Assert.Equal(2, view.Rank()[0].Best.Settings.Tau);
    }

    [Fact]
    public void A_winner_lost_in_its_full_run_gives_way_to_the_next()
    {
        var view = Play(Grid("tau: [1, 2, 3, 4]"), (row, rung) => (row.Settings.Tau, rung) switch
        {
            (4, 1) => null,
            (3, 1) => Run(9, status: RunStatus.Diverged),
            var (tau, _) => Run(tau.Value),
        });

        Assert.Equal(2, view.Rank()[0].Best.Settings.Tau);
        Assert.Single(view.Rows[0].Results);
        Assert.Contains("2 that ranked higher failed, diverged", Words(view));
        Assert.Equal(
            ["winner", "full run failed", "full run diverged", null],
            new Leaderboard(view.Design.Schedule, view.Rank()[0]).Placings.Select(placing => placing.Note));
    }

    [Fact]
    public void Halving_keeps_the_better_half_for_half_of_the_papers_work()
    {
        CampaignPlan plan = Plan($"{Inventory}budget: {{steps: 1000}}\n{Halving}");
        var view = Play(plan, (row, _) => Run(row.Position / 100.0));

        Assert.Equal([25, 50, 100, 1000], plan.Design.Schedule.Rungs.Select(rung => rung.Steps.Value));
        Assert.Equal([60, 30, 15, 1], Enumerable.Range(0, 4).Select(rung => view.Rows.Count(row => row.Results.Count > rung)));
        Assert.Equal(60 * 100 / 2, view.Rows.Sum(row => plan.Design.Schedule.Rungs[Math.Min(row.Target, 2)].Steps));
        Assert.Equal(59, view.Rank()[0].Best.Position);
    }

    [Fact]
    public void Halving_keeps_the_least_violating_while_none_is_feasible()
    {
        var view = Play(Grid("tau: [4, 3, 1, 2]", Halving), (row, rung) => Run(row.Settings.Tau.Value, feasible: rung >= 2));
        Assert.Equal([1, 1, 4, 2], view.Rows.Select(row => row.Results.Count));
    }

    [Fact]
    public void Each_problem_has_its_own_winner_and_one_with_no_feasible_point_has_none()
    {
        var view = Play(Grid("problem.holding: [1, 2, 3], tau: [1, 2]"), (row, _) =>
            Run(row.Problem == 0 ? row.Settings.Tau.Value : -row.Settings.Tau.Value, feasible: row.Problem < 2));

        Assert.Equal([2, 1, null], view.Rank().Select(problem => problem.Best?.Settings.Tau));
        Assert.Equal(3, CampaignOutput.StatusOf(view, view.Rank()));
    }

    [Fact]
    public void Neither_the_order_of_work_nor_a_retry_changes_the_winner()
    {
        CampaignPlan plan = Grid("tau: {from: 1, to: 7, count: 7}, seed: [1, 2]", Halving);
        Gen.Int.CheckEach(100, seed =>
        {
            Random random = new(seed);
            RunSummary[] results = [.. Enumerable.Range(0, 14 * 4).Select(_ =>
                Run(random.Next(-1, 4), random.Next(4) > 0, random.Next(10) == 0 ? RunStatus.Diverged : RunStatus.Budget))];
            bool[] fails = [.. results.Select(_ => random.Next(8) == 0)];
            RunSummary Sound(TrialRow row, int rung) => results[(4 * row.Position) + rung];
            RunSummary Faulty(TrialRow row, int rung) => fails[(4 * row.Position) + rung] ? null : Sound(row, rung);

            CampaignView inTurn = Play(plan, Faulty), shuffled = Play(plan, Faulty, random);
            Assert.Equal(inTurn.Rows.Select(row => (row.State, row.Results.Count)),
                shuffled.Rows.Select(row => (row.State, row.Results.Count)));
            Standings standings = Assert.Single(shuffled.Rank());
            Assert.True(standings.Decided);
            Assert.True(standings.Best is null or { State: TrialState.Completed, Results: [.., { Feasible: true }] });
            Assert.DoesNotContain(standings.Best?.Results ?? [], run => run.Status == RunStatus.Diverged);

            var retried = Play(plan, Sound, random, [.. shuffled.Rows.Select(row => row with { State = TrialState.Pending })]);
            Assert.Equal(Play(plan, Sound).Rank()[0].Best?.Id, retried.Rank()[0].Best?.Id);
        });
    }

    [Theory]
    [InlineData(1, "tau=1 (low)")]
    [InlineData(3, "tau=3 (high)")]
    [InlineData(2, null)]
    public void A_winner_at_the_edge_of_its_range_draws_a_warning(double best, string? warning)
    {
        var view = Play(Grid("tau: [1, 3, 2], inner: [50]", ""), (row, _) => Run(row.Settings.Tau == best ? 2 : 1));
        Assert.Equal(
            warning is null ? [] : [$"The winner is at the edge of its range in {warning}. A wider range may do better."],
            new Verdict(view, view.Rank()[0]).Advice());
    }

    [Fact]
    public void When_nothing_improves_the_start_is_the_answer_and_the_verdict_says_what_to_try()
    {
        var view = Play(Grid("tau: [1, 2]"), (_, _) => Run(0));
        Assert.Matches("Nothing improved on the start.*Try a larger budget", Words(view));
        Assert.Equal(0, CampaignOutput.StatusOf(view, view.Rank()));
    }

    [Fact]
    public void Time_left_counts_the_unfinished_trials_and_the_winners_full_run()
    {
        CampaignPlan plan = Grid("tau: [1, 2, 3, 4, 5]");
        TrialRow[] rows = [.. plan.Trials.Select(row => row.Position switch
        {
            0 => row with { State = TrialState.Completed, Results = [Run(1)] },
            1 or 2 => row with { State = TrialState.Running },
            _ => row,
        })];

        // 100 steps took a second: four short runs on two workers, then 900 steps on one.
        Assert.Equal(2 + 9, TimeLeft.Estimate(new(plan.Design, CampaignState.Running, rows)).Value, 9);
    }
}
