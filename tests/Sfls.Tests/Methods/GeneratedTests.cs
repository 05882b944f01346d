using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Bench.Generated;
using Sfls.Tests.Platform;

namespace Sfls.Tests.Methods;

/// <summary>A quick sample of the benchmark's generated problems, solved with the defaults.</summary>
public class GeneratedTests
{
    private const int MostRows = 150;

    /// <summary>The objectives at Clarabel's feasible points, from bench/baselines/conic.py.</summary>
    public static TheoryData<string, int, double> Optima => new(
        from line in File.ReadLines(Shell.InRepository("tests/Sfls.Tests/Methods/Cases/generated-optima.csv")).Skip(1)
        let cells = line.Split(',')
        select (cells[0], int.Parse(cells[1], null), double.Parse(cells[2], null)));

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 5)];

    [Theory]
    [MemberData(nameof(Optima))]
    public void Each_gap_is_proved_around_Clarabels_optimum(string family, int seed, double optimum)
    {
        Problem problem = ProblemGenerator.Make(family, seed, MostRows).Build();

        foreach (double gap in new[] { 0.01, 1e-4 })
        {
            RunResult run = Optimiser.Solve(problem, budget: new() { Gap = gap });

            Assert.Equal(RunStatus.Converged, run.Status);
            Assert.InRange(Gap.Relative(run.Objective, optimum), -1e-3, gap);
            Assert.True(run.LowerBound <= optimum + 1e-8, $"{run.Summary}");
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Limits_just_inside_the_boundary_are_met_and_those_just_outside_are_proved_impossible(int seed)
    {
        Assert.Equal(RunStatus.Converged, Optimiser.Solve(ProblemGenerator.Make("just inside", seed, MostRows).Build()).Status);
        Assert.Equal(RunStatus.Infeasible, Optimiser.Solve(ProblemGenerator.Make("just outside", seed, MostRows).Build()).Status);
    }
}
