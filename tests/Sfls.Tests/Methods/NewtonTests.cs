using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.SmallProblems;

namespace Sfls.Tests.Methods;

/// <summary>The adaptive method's paths for large problems: samples, shards, renumbered features and conjugate gradients.</summary>
public class NewtonTests
{
    public static TheoryData<string> Shapes => ["tall", "tall logistic", "wide", "wide logistic", "wide and fair"];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Neither_threads_nor_checkpoints_change_a_bit(string shape)
    {
        Problem problem = Shaped(shape);
        Budget budget = new() { Passes = 40 };
        SolverSettings settings = new SolverSettings().For(problem.Traits, budget);
        Solver solver = Solvers.Start(problem, settings);
        for (double passes = 2.5; passes <= budget.Passes; passes += 1.5)
        {
            solver = Solvers.Restore(problem, settings, solver.Save());
            solver.Threads = 2 + ((int)passes % 3);
            solver.Advance(new() { Passes = passes }, TimeSpan.MaxValue, default);
        }

        Assert.Equal(Bits(Optimiser.Solve(problem, settings, budget)), Bits(solver.Finish()));
    }

    /// <summary>Features that are always 0 leave the optimum alone, but put the whole Hessian out of reach.</summary>
    [Theory]
    [InlineData("hinge")]
    [InlineData("logistic")]
    public void Conjugate_gradients_find_the_optimum_that_the_whole_Hessian_does(string loss)
    {
        DenseRow[] rows = Rows(7, 200, 12, 3);
        string settings = $"{{'kind':'neyman-pearson','data':'d','limits':1,'radius':1,'loss':'{loss}'}}", narrow = Libsvm(rows);
        Budget budget = new() { Gap = 1e-5 };

        RunResult exact = Optimiser.Solve(Build(settings, narrow), budget: budget);
        RunResult iterative = Optimiser.Solve(Build(settings, narrow.Insert(narrow.IndexOf('\n'), " 5000:1e-9")), budget: budget);

        Assert.Equal((RunStatus.Converged, RunStatus.Converged), (exact.Status, iterative.Status));
        Assert.Equal(3 * 5000, iterative.X.Count);
        Assert.True(iterative.LowerBound <= exact.Objective + 1e-8 && exact.LowerBound <= iterative.Objective + 1e-8);
    }

    /// <summary>Copies of the rows leave every mean alone, but bring in samples and shards.</summary>
    [Fact]
    public void Many_copies_of_a_table_have_the_optimum_of_one()
    {
        DenseRow[] rows = Rows(8, 60, 4, 2);
        Budget budget = new() { Gap = 1e-5 };

        RunResult once = Optimiser.Solve(Fairness(rows), budget: budget);
        RunResult copied = Optimiser.Solve(Fairness([.. Enumerable.Repeat(rows, 200).SelectMany(copy => copy)]), budget: budget);

        Assert.Equal((RunStatus.Converged, RunStatus.Converged), (once.Status, copied.Status));
        Assert.True(copied.LowerBound <= once.Objective && once.LowerBound <= copied.Objective);
        Assert.Equal(copied.Objective, FairnessByHand(rows, copied.X).Objective, 1e-12);
    }

    private static Problem Shaped(string shape) => shape switch
    {
        "tall" => Fairness(Rows(1, 15_000, 8, 2)),
        "tall logistic" => Classes(Rows(2, 12_000, 6, 3), ",'limits':1.3,'loss':'logistic'"),
        "wide" => Classes(Rows(3, 400, 1200, 5, density: 0.06), ",'limits':2,'radius':0.3"),
        "wide logistic" => Classes(Rows(4, 150, 1100, 3, density: 0.02), ",'limits':1,'radius':0.5,'loss':'logistic'"),
        _ => Fairness(Rows(5, 150, 3000, 2, density: 0.005), ",'radius':1"),
    };

    private static byte[] Bits(RunResult run) =>
        StateArchive.Write(RunResult.FormatVersion, archive => (run with { Seconds = new(0, 0, 0) }).Transfer(archive));
}
