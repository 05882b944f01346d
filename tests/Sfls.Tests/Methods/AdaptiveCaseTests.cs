using System.Text.Json.Nodes;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Methods;

/// <summary>Small tables that are hard for a first-order method, solved as a user would. Optima are from Clarabel.</summary>
public class AdaptiveCaseTests
{
    private const string TwelveRows = "fairness twelve-rows.libsvm --group 3";

    [Theory]
    [InlineData("fairness six-rows.libsvm --group 3 --loss logistic", 0.5463)]
    [InlineData(TwelveRows, 0.6890)]
    [InlineData("fairness rare-yes.csv --label ok --group sex", 0.625)]
    [InlineData("neyman-pearson heavy-tails.libsvm --limits 0.764457107", 0.3287)]
    [InlineData("neyman-pearson tight-limits.libsvm --loss logistic --limits 2.2774435", 0.9325)]
    [InlineData("fairness libsvm/heart_scale --group 11 --intercept --loss logistic", 0.6046)]
    public async Task The_defaults_prove_one_per_cent_and_a_narrow_gap_finds_the_optimum(string arguments, double optimum)
    {
        JsonNode usual = (await SolveAsync($"{arguments} --json")).Json, narrow = (await SolveAsync($"{arguments} --gap 1e-6 --json")).Json;

        Assert.Equal(("converged", "converged"), ((string)usual["status"], (string)narrow["status"]));
        Assert.InRange(optimum, (double)usual["lower_bound"] - 5e-5, (double)usual["objective"] + 5e-5);
        Assert.Equal(optimum, (double)narrow["objective"], 6e-5);
    }

    [Theory]
    [InlineData("--group 9 --kappa 0.99", 0.7843)]
    [InlineData("--group 9=A92 --holdout 0.85", 0.7002)]
    public async Task The_German_credit_data_converges(string arguments, double feasibleObjective)
    {
        JsonNode run = (await SolveAsync($"fairness csv/german.data --label 21 {arguments} --json")).Json;

        Assert.Equal("converged", (string)run["status"]);
        Assert.True((double)run["lower_bound"] <= feasibleObjective);
    }

    [Theory]
    [InlineData(TwelveRows, 0.47, 0.61)]
    [InlineData("fairness multipliers.libsvm --group 3 --loss logistic", 0.20, 0.37)]
    public async Task Multipliers_are_those_of_the_optimum(string arguments, double lesser, double greater)
    {
        JsonArray constraints = (await SolveAsync($"{arguments} --json")).Json["constraints"].AsArray();

        double[] multipliers = [.. constraints.Select(constraint => (double)constraint["multiplier"]).Order()];
        Assert.Equal([lesser, greater], multipliers, (expected, found) => Math.Abs(expected - found) < 0.05);
    }

    [Fact]
    public async Task No_multiplier_is_stated_under_a_wide_gap()
    {
        Outcome text = await SolveAsync($"{TwelveRows} --passes 8"), json = await SolveAsync($"{TwelveRows} --passes 8 --json");

        Assert.DoesNotContain("Multiplier", text.Out, StringComparison.Ordinal);
        Assert.All(json.Json["constraints"].AsArray(), constraint => Assert.Null(constraint["multiplier"]));
    }

    private static async Task<Outcome> SolveAsync(string arguments)
    {
        string[] words = arguments.Split(' ');
        string data = words[1].Contains('/') ? PublicData.File(words[1]) : Shell.InRepository($"tests/Sfls.Tests/Methods/Cases/{words[1]}");
        return (await SflsProcess.RunInProcessAsync(["solve", words[0], "--data", data, .. words[2..]])).Expect(0);
    }
}
