extern alias released;

using MathNet.Numerics.Distributions;
using released::Portfolio;
using Sfls.Algorithms;
using Sfls.Tests.Support;

namespace Sfls.Tests.Library;

/// <summary>
/// For normal returns, CVaR = -mean + k × deviation, with k = φ(z) / tail. While some cash is left, the best portfolio
/// has the greatest Sharpe ratio S, and its mean return is limit × S / (k - S).
/// </summary>
public class SampledPortfolioTests
{
    private static readonly double[] Means = [0.04, 0.07, 0.10], Deviations = [0.10, 0.18, 0.30];

    [Theory]
    [InlineData(0.08, 0.1)]
    [InlineData(0.05, 0.25)]
    public void The_answer_is_truly_feasible_and_near_the_closed_form(double limit, double tail)
    {
        RunResult result = Optimiser.Solve(new PortfolioProblem(limit, tail), budget: new() { Steps = 40_000 });
        double k = Normal.PDF(0, 1, Normal.InvCDF(0, 1, tail)) / tail;
        double sharpe = Math.Sqrt(Means.Zip(Deviations, (mean, deviation) => Math.Pow(mean / deviation, 2)).Sum());
        double mean = Means.Zip(result.X, (m, share) => m * share).Sum();
        double deviation = Math.Sqrt(Deviations.Zip(result.X, (d, share) => Math.Pow(d * share, 2)).Sum());
        Assert.True(result.Feasible);
        Assert.InRange((k * deviation) - mean, 0, limit);
        Assert.InRange(mean / (limit * sharpe / (k - sharpe)), 0.95, 1);
    }

    [Fact]
    public void The_checker_finds_no_fault() => Assert.Empty(ProblemChecker.Check(new PortfolioProblem(0.08, 0.1)));

    [Fact]
    public async Task A_registered_kind_gets_flags_even_for_a_key_that_the_budget_has_too()
    {
        ProblemKinds kinds = new ProblemKinds().Add(
            new("portfolio", new Dictionary<string, double> { ["gap"] = 0.08 }, settings => new PortfolioProblem(settings["gap"], 0.1)));
        Outcome run = await SflsProcess.RunInProcessAsync("solve portfolio --problem.gap 0.03 --steps 500 --json".Split(' '), kinds);
        Assert.Equal(0.03, (double)run.Expect(0).Json["constraints"][0]["limit"]);
    }
}
