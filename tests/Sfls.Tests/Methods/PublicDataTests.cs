using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Settings;
using Sfls.Data;
using Sfls.Tests.Support;

namespace Sfls.Tests.Methods;

/// <summary>The methods on the public data, against optima that were computed independently.</summary>
public class PublicDataTests
{
    private const string BySex = "{'kind':'fairness','data':'libsvm/a9a','constraint_data':'libsvm/a9a.t','group':72}";
    private const string Connect4 = "{'kind':'neyman-pearson','data':'libsvm/connect-4.gz','objective_class':1}";
    private const string Pairs = "{'kind':'inventory','pairs':'inventory-pairs.csv'";

    /// <summary>Brackets from Newton's method with an exact dual bound, and from HiGHS with 8,000-point quadrature for inventory.</summary>
    [Theory]
    [InlineData(BySex, 1, 0.710898, 0.710902, "{'gap':0.01,'passes':75}")]
    [InlineData(BySex, 1, 0.710898, 0.710902, "{'gap':0.001,'passes':500}")]
    [InlineData("{'kind':'fairness','data':'libsvm/a9a','constraint_data':'libsvm/a9a.t','group':71}",
        1, 0.706182, 0.706193, "{'gap':0.001,'passes':500}")]
    [InlineData(Connect4, 2, 0.290329, 0.290336, "{'gap':0.01,'passes':150}")]
    [InlineData("{'kind':'neyman-pearson','data':'libsvm/satimage.scale','objective_class':4,'limits':0.5}",
        5, 0.766565, 0.766571, "{'gap':0.001,'passes':1000}")]
    [InlineData(Pairs + "}", -184.116, -1664.46, -1664.42, "{'gap':0.001,'steps':20000}")]
    [InlineData(Pairs + ",'holding':5,'backlog':8}", -257.447, -1745.96, -1745.92, "{'gap':0.001,'steps':20000}")]
    [InlineData(Pairs + ",'disposal':5}", -180.817, -1633.31, -1633.27, "{'gap':0.001,'steps':20000}")]
    public void Adaptive_proves_its_gap_around_the_reference_optimum(
        string problem, double start, double lower, double upper, string budget)
    {
        RunResult run = Optimiser.Solve(Load(problem), budget: BudgetKeys.Read(SmallProblems.Parse(budget)));

        Assert.Equal(RunStatus.Converged, run.Status);
        Assert.Equal(start, run.StartObjective, 1e-3);
        Assert.True(run.Objective >= lower);
        Assert.All(run.Path, point => Assert.True(point.LowerBound <= upper));
    }

    [Theory]
    [InlineData(BySex, 0.1, 300, 0.710898, 0.82)]
    [InlineData(Connect4, 0.05, 200, 0.290329, 0.40)]
    [InlineData("{'kind':'neyman-pearson','data':'libsvm/news20.gz'}", 1, 200, 0, 0.05)]
    public void Sfls_at_the_papers_settings_ends_near_the_optimum(string problem, double tau, double passes, double optimum, double most)
    {
        RunResult run = Optimiser.Solve(Load(problem), new() { Tau = tau }, new() { Passes = passes });

        Assert.True(run.Feasible);
        Assert.InRange(run.Objective, optimum, most);
    }

    [Fact]
    public void Sfls_cuts_the_inventory_gap_by_three_quarters_on_a_feasible_path()
    {
        RunResult run = Optimiser.Solve(Load(Pairs + "}"), new() { Method = Method.Sfls }, new() { Outer = 100 });

        Assert.InRange((run.Objective + 1664.44) / (run.StartObjective + 1664.44), 0, 0.25);
        Assert.All(run.Path, point => Assert.True(point.MaxViolation <= 0));
    }

    private static Problem Load(string json)
    {
        JsonObject settings = SmallProblems.Parse(json);
        string folder = PublicData.File("");
        return SmallProblems.Build(settings, name => DataFile.Local(Path.Combine(folder, name)));
    }
}
