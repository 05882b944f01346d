using System.Text.Json.Nodes;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Commands;

/// <summary>Default budgets, tuning and <c>extend</c> together: no command may trade an answer for a shorter run's.</summary>
public sealed class BudgetTests : IDisposable
{
    private const string Inventory = "problem: {kind: inventory, pairs: 4}\n";
    private const string Rows = "problem: {kind: neyman-pearson, data: rows}\n";

    private readonly Workbench bench = new();

    public BudgetTests() => bench.Folder.Write("rows", SmallProblems.Libsvm(SmallProblems.Rows(1, 40, 3, 2)));

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(Inventory + "solver: {method: sfls, batch: 2}", "--steps", "10", "the budget is steps=20000")]
    [InlineData(Inventory + "solver: {method: sfls, batch: 2}", "--outer", "3", "could end the runs sooner")]
    [InlineData(Inventory, "--gap", "0.5", "gap=0.01")]
    [InlineData(Inventory + "budget: {steps: 3000}", "--gap", "0.5", "could end the runs sooner")]
    [InlineData(Rows + "solver: {method: sfls, batch: 2}", "--steps", "1999", "the budget is passes=200")]
    [InlineData(Inventory + "solver: {method: ynw}\nbudget: {steps: 300}", "--steps", "600", "took their horizon from the budget")]
    public async Task An_extension_that_would_not_lengthen_every_run_is_refused(string experiment, string flag, string limit, string cause)
    {
        JsonNode before = await SweepAsync(experiment);

        Assert.Contains(cause, (await bench.RunAsync("extend", "e", flag, limit)).Expect(2).Error);

        Assert.Equal(before["trials"].ToJsonString(), (await SweepAsync(experiment))["trials"].ToJsonString());
    }

    [Theory]
    [InlineData(Inventory + "solver: {method: sfls, batch: 2}\n", "", 20_500)]
    [InlineData(Rows + "solver: {method: sfls, batch: 2}\n", "", 2500)]
    [InlineData(Inventory + "solver: {method: ynw, horizon: 600}\n", "budget: {steps: 300}", 600)]
    public async Task An_extended_campaign_ends_as_an_unbroken_one_and_takes_its_file_with_either_budget(
        string head, string budget, int steps)
    {
        await SweepAsync(head + budget);

        (await bench.RunAsync("extend", "e", "--steps", $"{steps}")).Expect(0);

        Assert.Equal(steps, (int)(await SweepAsync(head + budget))["trials"][0]["steps"]);
        Assert.Equal(1, (int)(await SweepAsync(head + $"budget: {{steps: {steps}}}"))["reused"]);
        await bench.AssertUnbrokenAsync("e");
    }

    [Theory]
    [InlineData(Inventory + "tuning: {steps: 30000}", 30_000)]
    [InlineData(Rows + "tuning: {passes: 300}", 3000)]
    [InlineData(Rows + "tuning: {steps: 3000}", 3000)]
    [InlineData(Rows + "tuning: {steps: 3000}\nbudget: {passes: 5}", 3000)]
    public async Task The_winner_is_never_reported_from_a_run_shorter_than_its_tuning(string experiment, int steps)
    {
        JsonNode campaign = await SweepAsync(experiment + "\nsolver: {batch: 2}\ngrid: {tau: [0.1]}");
        JsonNode winner = (await bench.RunAsync("results", "e", "--trial", "best", "--json")).Expect(0).Json;

        Assert.Equal((steps, steps), ((int)campaign["trials"][0]["steps"], (int)winner["steps"]));
        Assert.Equal((double)campaign["trials"][0]["tuning_decrease"], (double)winner["start_objective"] - (double)winner["objective"]);
        (await bench.RunAsync("rerun", "e")).Expect(0);
    }

    [Theory]
    [InlineData("solver: {method: adaptive}", "adaptive")]
    [InlineData("solver: {seed: 1}", "sfls")]
    public async Task A_flag_chooses_the_method_only_where_the_file_names_none(string solver, string method)
    {
        string file = bench.Folder.Write("e.yaml", Inventory + solver);

        Outcome solved = (await SflsProcess.RunInProcessAsync(["solve", file, "--tau", "1", "--steps", "50", "--json"])).Expect(0);

        Assert.Equal(method, (string)solved.Json["solver"]["method"]);
        Assert.Equal(method == "adaptive", solved.Error.Contains("does not use 'tau'"));
    }

    [Fact]
    public async Task A_dry_run_refuses_a_changed_file_in_the_sweeps_own_words()
    {
        await SweepAsync(Inventory + "budget: {steps: 10}");
        string changed = bench.Folder.Write("e.yaml", Inventory + "budget: {steps: 10}\ngrid: {seed: [1, 2]}");

        string refusal = (await bench.RunAsync("sweep", changed, "--dry-run")).Expect(2).Error;

        Assert.Contains("grid.seed was not set", refusal);
        Assert.Equal(refusal, (await bench.RunAsync("sweep", changed)).Expect(2).Error);
    }

    private async Task<JsonNode> SweepAsync(string experiment) =>
        (await bench.RunAsync("sweep", bench.Folder.Write("e.yaml", experiment), "--json")).Expect(0).Json;
}
