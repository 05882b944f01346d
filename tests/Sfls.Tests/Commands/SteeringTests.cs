using System.Text.Json.Nodes;
using Sfls.StagedHost;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Commands;

public sealed class SteeringTests : IDisposable
{
    private const string Learning = "search: {sampling: tpe, points: 30, seed: 1}", Range = "tau: {from: 1e-6, to: 100, scale: log}";

    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task The_points_of_tpe_depend_on_neither_workers_nor_kills_and_gather_near_the_best()
    {
        string file = bench.Experiment("tpe", Range + ", problem.sleep: [1]", steps: 60, more: Learning);
        SflsProcess sweep = bench.Start("sweep", file, "--workers", "3");
        await bench.UntilAsync("tpe", header => header.Count(TrialState.Completed) >= 12);
        sweep.Kill();
        using Workbench other = new();

        JsonNode killed = (await bench.RunAsync("sweep", file, "--workers", "8", "--json")).Expect(0).Json["trials"];
        JsonNode unbroken = (await other.RunAsync("sweep", file, "--workers", "1", "--json")).Expect(0).Json["trials"];

        Assert.Equal(unbroken.ToJsonString(), killed.ToJsonString());
        double[] objectives = [.. killed.AsArray().Select(trial => (double)trial["objective"])];
        Assert.Equal(30, objectives.Length);
        Assert.True(objectives[20..].Order().ElementAt(5) < objectives[..10].Order().ElementAt(5));
    }

    [Theory]
    [InlineData("sobol", 10, 10)]
    [InlineData("random", 40, 15)]
    [InlineData("tpe", 14, 14)]
    public async Task Sampled_points_are_distinct_and_are_all_there_are_if_those_are_fewer(string sampling, int asked, int expected)
    {
        string file = bench.Experiment(
            "few", "tau: [1, 2, 3, 4, 5], inner: [2, 3, 4]", steps: 5, more: $"search: {{sampling: {sampling}, points: {asked}}}");

        Outcome swept = (await bench.RunAsync("sweep", file, "--json")).Expect(0);

        Assert.Equal(expected, swept.Json["trials"].AsArray().DistinctBy(trial => trial["solver"].ToJsonString()).Count());
        Assert.Equal(asked > expected, swept.Error.Contains("so all of them run"));
    }

    [Fact]
    public async Task Growing_computes_only_the_new_points_and_ends_as_the_whole_grid_would()
    {
        string file = bench.Experiment("grown", "tau: [0.001, 0.002]", steps: 400, more: "tuning: {steps: 100}");
        (await bench.RunAsync("sweep", file)).Expect(0);
        long before = bench.Stage.Samples;
        string[] wider = ["sweep", file, "--set", "grid.tau=[0.001, 0.002, 0.3]", "--json"];

        Assert.Contains("With --grow", (await bench.RunAsync(wider)).Expect(2).Error);
        JsonNode grown = (await bench.RunAsync([.. wider, "--grow"])).Expect(0).Json;
        Assert.Equal(400, bench.Stage.Samples - before);
        JsonNode whole = (await bench.RunAsync([.. wider, "--name", "whole"])).Expect(0).Json;

        Assert.Equal((string)whole["best"][0], (string)grown["best"][0]);
        Assert.Equal((string)grown["trials"][2]["id"], (string)grown["best"][0]);
    }

    [Fact]
    public async Task A_time_limit_gives_the_best_so_far_a_skip_outlasts_a_restart_and_cancelling_names_a_leader()
    {
        string file = bench.Experiment("slow", "tau: [0.1, 0.3]");
        bench.Stage.Raise(Stage.Hold);

        Outcome limited = (await bench.RunAsync("sweep", file, "--time-limit", "1.5", "--workers", "2")).Expect(0);
        Assert.Contains("Best so far", limited.Out);
        Assert.Equal(CampaignState.Paused, (await bench.ViewAsync("slow")).State);
        (await bench.RunAsync("skip", "slow", "--trial", (await bench.ViewAsync("slow")).Rows[1].Id)).Expect(0);
        (await bench.RunAsync("cancel", "slow")).Expect(0);
        JsonNode cancelled = (await bench.RunAsync("results", "slow", "--json")).Expect(0).Json;
        bench.Stage.Lower(Stage.Hold);
        JsonNode done = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json;

        Assert.Equal((string)cancelled["trials"][0]["id"], (string)cancelled["best"][0]);
        Assert.Equal(["completed", "skipped"], done["trials"].AsArray().Select(trial => (string)trial["state"]));
    }

    [Fact]
    public async Task Pruning_frees_the_losers_space_and_keeps_their_numbers_and_the_winners_model()
    {
        bench.Folder.Write("wide", "1 1:1 50000:1\n2 2:1\n1 1:2\n2 2:3\n");
        string file = bench.Folder.Write(
            "wide.yaml", "problem: {kind: neyman-pearson, data: wide}\ngrid: {tau: [1, 2, 3, 4, 5, 6]}\nbudget: {steps: 9}");
        string before = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json["trials"].ToJsonString();
        long Size() => new DirectoryInfo(bench.Folder.PathOf("store")).EnumerateFiles().Sum(each => each.Length);
        long full = Size();

        (await bench.RunAsync("prune", "wide")).Expect(0);

        Assert.InRange(Size(), 1, full / 3);
        Assert.Equal(before, (await bench.RunAsync("results", "wide", "--json")).Json["trials"].ToJsonString());
        (await bench.RunAsync("results", "wide", "--out", bench.Folder.PathOf("model"))).Expect(0);
        (await bench.RunAsync("extend", "wide", "--steps", "20")).Expect(0);
        (await bench.RunAsync("sweep", file)).Expect(0);
        await bench.AssertUnbrokenAsync("wide");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_half_run_campaign_moves_to_another_store_and_back_and_a_damaged_file_is_refused_whole(bool toCluster)
    {
        using TestDatabase database = toCluster ? new() : null;
        using Workbench there = new(database?.Connection), back = new();
        _ = toCluster ? await there.StartSiloAsync() : null;
        string file = bench.Experiment("moved", "tau: [0.1, 0.3]"), export = bench.Folder.PathOf("moved.sfls");
        bench.Stage.Raise(Stage.Hold);
        (await bench.RunAsync("sweep", file, "--time-limit", "1.5", "--workers", "2")).Expect(0);
        long[] saved = [.. await bench.SavedStepsAsync("moved")];
        (await bench.RunAsync("export", "moved", "--out", export)).Expect(0);
        byte[] bytes = File.ReadAllBytes(export);
        bytes[^40] ^= 1;
        File.WriteAllBytes(export + ".bad", bytes);

        Assert.Contains("damaged", (await there.RunAsync("import", export + ".bad")).Expect(2).Error);
        (await there.RunAsync("status", "moved")).Expect(2);
        (await there.RunAsync("import", export)).Expect(0);
        Assert.Equal(saved, await there.SavedStepsAsync("moved"));
        (await there.RunAsync("sweep", file)).Expect(0);
        (await there.RunAsync("export", "moved", "--out", export)).Expect(0);
        (await back.RunAsync("import", export)).Expect(0);

        Assert.True(saved.Sum() > 0);
        await back.AssertUnbrokenAsync("moved");
    }
}
