using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Reports.Runs;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.SmallProblems;

namespace Sfls.Tests.Methods;

public class PaperMethodTests
{
    /// <summary>
    /// With d = x1 - x2, class 1 loses (1 - d)+ and class 2 loses (1 + d / 2)+. A limit of L on class 2 allows d up to 2 (L - 1),
    /// so the optimum is 3 - 2L, and the start d = 0 is infeasible when L is below 1.
    /// </summary>
    private static Problem TwoPoints(double limit, double radius = 5) =>
        Build($"{{'kind':'neyman-pearson','data':'d','limits':{limit},'radius':{radius}}}", "1 1:1\n2 1:0.5\n");

    [Theory]
    [InlineData("'method':'sfls','tau':0.5")]
    [InlineData("'oracle':'smd','tau':0.5")]
    [InlineData("'warm_start':'x','tau':2,'inner':2000")]
    [InlineData("'method':'dfls','tau':0.1")]
    [InlineData("'method':'ynw'")]
    [InlineData("'method':'adaptive'")]
    public void Each_method_reaches_a_closed_form_optimum_from_either_side(string method)
    {
        foreach (double limit in new[] { 1.25, 0.75 })
        {
            RunResult run = Optimiser.Solve(TwoPoints(limit), Settings($"{{{method},'batch':1}}"), new() { Steps = 60_000 });

            // YNW nears the optimum from outside, so its last iterate is judged, and not its answer.
            PathPoint last = run.Path[^1];
            Assert.Equal(3 - (2 * limit), run.Solver.Method == Method.Ynw ? last.Objective.Value : run.Objective, 0.04);
            Assert.True(run.Solver.Method == Method.Ynw ? last.MaxViolation < 0.02 : run.Feasible);
        }
    }

    [Theory]
    [InlineData("{'tau':0.5}")]
    [InlineData("{'tau':0.5,'oracle':'smd'}")]
    [InlineData("{'method':'ynw'}")]
    public void Noise_does_not_keep_a_method_from_the_optimum(string settings) =>
        Assert.Equal(SampledProjection.Optimum, Optimiser.Solve(new ExactProjection(), Settings(settings)).Path[^1].Objective.Value, 0.01);

    [Fact]
    public void Each_warm_start_carries_what_it_says()
    {
        // The rows never vary, and a level below the optimum never moves, so equal starts give equal calls.
        IReadOnlyList<PathPoint> Calls(string warm) =>
            Optimiser.Solve(TwoPoints(1.25),
                Settings($"{{'warm_start':'{warm}','tau':0.01,'inner':2,'level':-9,'check':'all'}}"), new() { Outer = 2 }).Path;
        (IReadOnlyList<PathPoint> none, IReadOnlyList<PathPoint> x, IReadOnlyList<PathPoint> xy) = (Calls("none"), Calls("x"), Calls("xy"));

        Assert.Equal(none[0].Objective, none[1].Objective);
        Assert.True(x[1].Objective < x[0].Objective);
        Assert.Equal(x[0].Multipliers[0], x[1].Multipliers[0], 1e-4);
        Assert.True(xy[1].Multipliers[0] > xy[0].Multipliers[0] + 0.005);
    }

    [Fact]
    public void The_two_estimates_close_in_on_the_level_function()
    {
        double exact = SampledProjection.LevelFunction(0.8);
        PathPoint Call(int steps) =>
            Optimiser.Solve(new ExactProjection(), new() { Tau = 1, Inner = steps, Level = 0.8, Batch = 16 }, new() { Outer = 1 }).Path[0];
        PathPoint[] calls = [Call(20), Call(400), Call(40_000)];

        Assert.All(calls, call => Assert.InRange(exact, call.LowerEstimate.Value - 0.01, call.UpperEstimate.Value + 0.01));
        double[] widths = [.. calls.Select(call => call.UpperEstimate.Value - call.LowerEstimate.Value)];
        Assert.True(widths[1] < widths[0] / 2 && widths[2] < widths[1] / 4 && widths[2] < 0.02, string.Join(' ', widths));
    }

    [Fact]
    public void The_level_follows_the_bound_and_smd_gives_the_exact_one()
    {
        RunResult run =
            Optimiser.Solve(Named("fairness"), Settings("{'oracle':'smd','theta':2,'inner':10,'batch':10,'tau':3}"), new() { Outer = 30 });

        Assert.Equal((run.StartObjective, 30 * 2.0), (run.Path[0].Level.Value, run.Passes.Value));
        Assert.Contains(run.Path, point => point.UpperEstimate > 0);
        Assert.All(run.Path, point => Assert.Equal(
            Math.Max(point.Objective.Value - point.Level.Value, point.MaxViolation.Value), point.UpperEstimate));
        Assert.All(run.Path.Zip(run.Path.Skip(1)), pair => Assert.Equal(
            pair.First.Level + (Math.Min(pair.First.UpperEstimate.Value, 0) / 4), pair.Second.Level));
    }

    [Fact]
    public void A_sampled_objective_gets_a_margin_in_its_first_level()
    {
        RunResult run = Optimiser.Solve(new SampledProjection(), new() { Inner = 5 }, new() { Outer = 1 });

        Assert.InRange(run.Path[0].Level.Value - run.StartObjective, 1e-3, 1e-2);
        Assert.True(run.Path[0].Level > 1.01);
    }

    [Theory]
    [InlineData("sfls", RunStatus.Infeasible)]
    [InlineData("adaptive", RunStatus.Infeasible)]
    [InlineData("dfls", RunStatus.NoFeasiblePoint)]
    [InlineData("ynw", RunStatus.NoFeasiblePoint)]
    public void Impossible_limits_give_the_least_violating_point_and_name_the_constraint(string method, RunStatus status)
    {
        // Within a radius of ¼, class 2 loses at least ¾.
        RunResult run =
            Optimiser.Solve(TwoPoints(limit: 0.5, radius: 0.25), Settings($"{{'method':'{method}','batch':1}}"), new() { Steps = 3000 });

        Assert.Equal(status, run.Status);
        Assert.InRange(run.MaxViolation, 0.25 - 1e-12, 0.5);
        Assert.Contains(ResultText.Describe(run), line => line.Contains("class 2", StringComparison.Ordinal)
            && line.Contains("VIOLATED by 0.", StringComparison.Ordinal));
    }
}
