using System.Text.Json.Nodes;
using Sfls.Algorithms.Models;
using Sfls.Algorithms.Rules;
using Sfls.Algorithms.Runs;
using Sfls.Data;
using Sfls.Tests.Data;
using Sfls.Tests.Platform;

namespace Sfls.Tests.Sweeps;

public sealed class SelectionTests : IDisposable
{
    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Folds_hold_each_row_out_once_and_share_each_class_evenly()
    {
        string[] labels = [.. Enumerable.Range(0, 103).Select(row => row == 50 ? null : row < 11 ? "rare" : "common")];
        var folds = Enumerable.Range(1, 5).Select(index => new Fold(index, 5, null, 0).Split(Files.Of(""), labels)).ToList();

        Assert.All(labels.Index(), row => Assert.Equal(
            row.Item is null ? (0, 0) : (4, 1),
                (folds.Count(fold => fold.IsTraining(row.Index)), folds.Count(fold => fold.IsHeldOut(row.Index)))));
        Assert.All(folds, fold => Assert.InRange(Enumerable.Range(0, 11).Count(fold.IsHeldOut), 2, 3));
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(10, "cap")]
    public void A_limit_is_broken_only_when_the_pooled_interval_is_beyond_it(int folds, string? broken)
    {
        // 15 of 100 has a Wilson interval from 0.093, and 150 of 1,000 one from 0.129.
        LimitSample cap = new("cap", 0.1, RuleForm.AtMost) { Counts = [new("", 0, new(15, 15, 15), new(85, 85, 85))] };

        HeldOutScore pooled = Pooling.Pool([.. Enumerable.Repeat(Pooling.Judge(100, 0.2, [cap]), folds)]);

        Assert.Equal((broken, 0.05), (pooled.Broken, Math.Round(pooled.MaxViolation, 12)));
    }

    [Fact]
    public async Task Held_out_rows_choose_the_model_that_bends_and_the_winner_is_a_lone_solve_on_all_rows()
    {
        string file = Experiment("", "grid: {problem.bins: [0, 20]}\nselect: {folds: 3, over: [problem.bins]}");

        JsonNode swept = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json;
        JsonNode winner = (await bench.RunAsync("results", "select", "--trial", (string)swept["best"][0], "--json")).Expect(0).Json;
        JsonNode alone = (await Support.SflsProcess.RunInProcessAsync(["solve", Experiment(", bins: 20", ""), "--json"])).Expect(0).Json;

        Assert.Equal((1, 7), (swept["best"].AsArray().Count, swept["trials"].AsArray().Count));
        Assert.Equal(600, swept["trials"].AsArray().Take(3).Sum(trial => (int)trial["held_out"]["rows"]));
        Assert.Equal(alone["x"].ToJsonString(), winner["x"].ToJsonString());
    }

    [Fact]
    public async Task The_certifying_rows_take_no_part_in_the_choice()
    {
        string file = Experiment(
            ", require: error <= 0.4, confidence: 0.9", "grid: {problem.bins: [0, 20]}\nselect: {folds: 2, over: [problem.bins]}");

        JsonNode swept = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json;

        Assert.Equal(Enumerable.Range(0, 600).Count(row => !Calibration.Has(row)), (int)swept["selection"][0]["held_out"]["rows"]);
    }

    [Fact]
    public async Task A_sweep_over_a_limit_is_one_table_with_the_held_out_numbers_of_a_lone_solve()
    {
        const string Problem = ", holdout: 0.3, require: positive_rate <= limit";
        string file = Experiment(Problem, "grid: {problem.limit: [0.1, 0.3, 0.5]}");

        string text = (await bench.RunAsync("sweep", file)).Expect(0).Out;
        JsonNode trial = (await bench.RunAsync("results", "select", "--json")).Json["trials"][0];
        string csv = (await bench.RunAsync("results", "select", "--csv")).Out;
        JsonNode alone = (await Support.SflsProcess.RunInProcessAsync(["solve", Experiment(Problem + ", limit: 0.1", ""), "--json"])).Json;

        Assert.Single(text.Split('\n'), line => line.Contains("held-out objective"));
        Assert.Contains("held_out.objective", csv);
        Assert.Equal((double)alone["metrics"][1]["objective"], (double)trial["held_out"]["objective"]);
        Assert.Equal((double)alone["metrics"][1]["constraints"][0]["value"] - 0.1, (double)trial["held_out"]["max_violation"], 1e-12);
    }

    /// <summary>Only the middle ages say yes, which no straight line can learn.</summary>
    private string Experiment(string keys, string rest)
    {
        Random random = new(0);
        bench.Folder.Write("rows.csv", "age,ok\n" + string.Concat(Enumerable.Range(0, 600).Select(_ => random.Next(90))
            .Select(age => $"{age},{((age is > 25 and < 65) ^ (random.Next(10) == 0) ? "yes" : "no")}\n")));
        return bench.Folder.Write("select.yaml", $"problem: {{kind: classifier, data: rows.csv, label: ok{keys}}}\n{rest}");
    }
}
