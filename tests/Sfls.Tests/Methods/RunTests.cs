using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Algorithms.State;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.SmallProblems;

namespace Sfls.Tests.Methods;

/// <summary>What holds for every method: budgets, exact resumes, and honest statuses.</summary>
public class RunTests
{
    private static readonly string[] AllMethods =
    [
        "'method':'adaptive'", "'method':'sfls'", "'oracle':'smd','warm_start':'x'", "'warm_start':'none','check':'all'",
        "'method':'dfls'", "'method':'ynw','horizon':150", "'method':'guaranteed'",
    ];

    public static TheoryData<string, string> Runs => new(
        from problem in new[] { "fairness", "infeasible start", "wide", "inventory", "sampled" }
        from method in AllMethods
        where !(problem is "inventory" or "sampled" && method.Contains("dfls")) && !(problem == "sampled" && method.Contains("guaranteed"))
        select (problem, $"{{{method},'inner':17,'batch':9,'seed':3}}"));

    [Theory]
    [MemberData(nameof(Runs))]
    public void A_run_that_is_finished_restored_and_extended_matches_an_unbroken_one_to_the_bit(string name, string json)
    {
        Problem problem = Named(name);
        Budget whole = new() { Steps = 150 };
        SolverSettings settings = Settings(json).For(problem.Traits, whole);
        var solver = Solvers.Start(problem, settings);
        foreach (long steps in new long[] { 0, 1, 16, 17, 18, 60, 100, 101, 149 })
        {
            solver.Advance(new() { Steps = steps }, TimeSpan.MaxValue, default);
            byte[] checkpoint = solver.Save();
            solver.Finish();
            solver = Solvers.Restore(problem, settings, checkpoint);
            Assert.True(solver.Fits(whole));
        }
        solver.Advance(whole, TimeSpan.MaxValue, default);

        RunResult resumed = solver.Finish();
        Assert.Equal(Bits(Optimiser.Solve(problem, settings, whole)), Bits(resumed));
        RunResult reread = null;
        StateArchive.Read(Bits(resumed), "The result", RunResult.FormatVersion, archive => reread = new RunResult().Transfer(archive));
        Assert.Equal(Bits(resumed), Bits(reread));
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void A_run_keeps_within_its_budget_and_answers_with_its_best_checked_point(string name, string json)
    {
        Problem problem = Named(name);
        Budget[] budgets = [new() { Passes = 0.5, Steps = 3 }, new() { Passes = 7.3, Steps = 40 }, new() { Outer = 3 }];
        foreach (Budget budget in budgets)
        {
            RunResult run = Optimiser.Solve(problem, Settings(json), budget);

            Assert.False(run.Passes > budget.Passes || run.Steps > budget.Steps || run.Path.Any(point => point.Outer > budget.Outer));
            Assert.True(run.Steps == 0 || run.Path[^1] is { Objective: not null } && run.Path[^1].Steps == run.Steps);
            (double? Objective, double? Violation)[] seen =
                [(run.StartObjective, run.StartViolation), .. run.Path.Select(point => (point.Objective, point.MaxViolation))];
            Assert.Equal(seen.Any(point => point.Violation <= 1e-9), run.Feasible);
            Assert.Equal(run.Feasible, run.Status is RunStatus.Budget or RunStatus.Converged);
            if (run.Feasible && run.Confidence is null && run.Solver.Method != Method.Dfls)
            {
                Assert.Equal(seen.Where(point => point.Violation <= 1e-9).Min(point => point.Objective), run.Objective);
            }
        }
    }

    [Fact]
    public void A_checkpoint_fits_only_budgets_whose_run_would_pass_through_it()
    {
        Problem problem = Named("fairness");
        var solver = Solvers.Start(problem, new SolverSettings().For(problem.Traits, new()));
        solver.Advance(new() { Gap = 0.001 }, TimeSpan.MaxValue, default);
        RunSummary at = solver.Progress;

        Assert.True(
            solver.Fits(new() { Gap = 0.001 }) && solver.Fits(new() { Steps = at.Steps }) && solver.Fits(new() { Passes = at.Passes + 2 }));
        Assert.False(solver.Fits(new() { Gap = 0.5 }) || solver.Fits(new() { Steps = at.Steps - 1 })
            || solver.Fits(new() { Passes = at.Passes - 1 }));
        Assert.False(solver.Fits(new() { Outer = solver.Path.Count - 1 }));
    }

    [Fact]
    public void A_damaged_foreign_or_newer_checkpoint_is_refused()
    {
        Problem problem = Named("inventory");
        SolverSettings settings = new SolverSettings().For(problem.Traits, new());
        byte[] good = Solvers.Start(problem, settings).Save(), flipped = [.. good], newer = [3, .. good[1..^8]];
        flipped[200] ^= 1;

        Assert.Throws<DamagedStateException>(() => Solvers.Restore(problem, settings, flipped));
        Assert.Throws<DamagedStateException>(() => Solvers.Restore(problem, settings, good.AsMemory(0, 100)));
        Assert.Throws<DamagedStateException>(() => Solvers.Restore(problem, settings with { Seed = 1 }, good));
        Assert.Throws<NewerFormatException>(() =>
            Solvers.Restore(
                problem, settings, (byte[])[.. newer, .. BitConverter.GetBytes(System.IO.Hashing.XxHash3.HashToUInt64(newer))]));
    }

    [Theory]
    [InlineData("fairness", "sfls")]
    [InlineData("classes", "sfls")]
    [InlineData("classes", "dfls")]
    [InlineData("inventory", "sfls")]
    public void Overflow_ends_a_run_as_diverged_with_the_start_as_its_answer(string name, string method)
    {
        RunResult run = Optimiser.Solve(Named(name), Settings($"{{'method':'{method}','tau':1e308}}"));

        Assert.Equal((RunStatus.Diverged, run.StartObjective), (run.Status, run.Objective));
    }

    [Theory]
    [InlineData("adaptive")]
    [InlineData("ynw")]
    [InlineData("sfls")]
    public void Data_too_large_to_square_diverges(string method) => Assert.Equal(
        RunStatus.Diverged,
        Optimiser.Solve(Build("{'kind':'neyman-pearson','data':'d'}", "1 1:1e300\n2 1:-1e300 2:1\n"),
            Settings($"{{'method':'{method}','batch':1}}")).Status);

    [Fact]
    public void Spaced_checks_wait_for_a_pass_of_rows()
    {
        // A call draws 3 × 5 × 8 = 120 of the 300 rows.
        RunResult run = Optimiser.Solve(Named("fairness"), Settings("{'inner':8,'batch':5}"), new() { Outer = 7 });

        Assert.Equal([false, false, true, false, false, true, true], run.Path.Select(point => point.Objective is not null));
        Assert.Equal(7 * 0.4, run.Passes.Value, 1e-12);
    }

    [Fact]
    public void Cancelling_gives_the_best_answer_so_far_and_progress_sees_the_path()
    {
        using CancellationTokenSource stop = new();
        Watcher watcher = new(stop);

        RunResult run =
            Optimiser.Solve(new ExactProjection(), new() { Inner = 10 }, new() { Steps = long.MaxValue / 10_000 }, watcher, stop.Token);

        Assert.True(run.Feasible);
        Assert.Equal(watcher.Seen, run.Path.Take(watcher.Seen.Count));
    }

    [Theory]
    [InlineData("{'method':'dfls'}", "{}", "no finite data")]
    [InlineData("{}", "{'passes':5}", "no rows")]
    [InlineData("{'method':'ynw'}", "{'seconds':1}", "solver.horizon")]
    [InlineData("{'theta':1}", "{}", "greater than 1")]
    [InlineData("{'inner':2.5}", "{}", "whole number")]
    [InlineData("{'method':'guaranteed'}", "{}", "built-in")]
    public void What_cannot_run_is_refused_with_the_reason(string solver, string budget, string reason) => Assert.Contains(
        reason,
        Assert.Throws<InputException>(
            () => Optimiser.Solve(new ExactProjection(), Settings(solver), BudgetKeys.Read(Parse(budget)))).Message,
        StringComparison.Ordinal);

    private static byte[] Bits(RunResult run) =>
        StateArchive.Write(RunResult.FormatVersion, archive => (run with { Seconds = new(0, 0, 0) }).Transfer(archive));

    private sealed class Watcher(CancellationTokenSource stop) : IProgress<PathPoint>
    {
        public List<PathPoint> Seen { get; } = [];

        public void Report(PathPoint value)
        {
            Seen.Add(value);
            stop.Cancel();
        }
    }
}
