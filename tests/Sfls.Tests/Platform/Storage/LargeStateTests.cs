using System.Text.Json.Nodes;
using Sfls.Grains.Trials;
using Sfls.Grains.Workers;
using Sfls.Storage.Records;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

public sealed class LargeStateTests
{
    [Fact]
    public async Task A_streamed_checkpoint_moves_to_another_store_goes_on_to_the_same_bits_and_is_pruned()
    {
        using Workbench laptop = new(), other = new();
        string export = laptop.Folder.PathOf("wide.sfls");
        (await laptop.RunAsync("sweep", Experiment(laptop, features: 1_000_000))).Expect(0);
        (await laptop.RunAsync("export", "wide", "--out", export)).Expect(0);
        (await other.RunAsync("import", export)).Expect(0);
        Assert.All(await other.SavedStepsAsync("wide"), steps => Assert.Equal(3, steps));

        (await other.RunAsync("extend", "wide", "--steps", "6")).Expect(0);
        (await other.RunAsync("sweep", Experiment(other, features: 1_000_000))).Expect(0);
        (await other.RunAsync("rerun", "wide")).Expect(0);

        using IRecordStore store = await other.Location.OpenToReadAsync();
        List<RecordId> before = await store.ListAsync(RecordId.Trials);
        Assert.True(before.Count(id => id.IsPart && !id.IsPartOfResult) > 2 * 16, "The checkpoints are too small to be streamed.");
        (await other.RunAsync("prune", "wide")).Expect(0);
        Assert.Single((await store.ListAsync(RecordId.Trials)).Where(id => id.IsPart).DistinctBy(id => id.Key));
        (await other.RunAsync("results", "wide", "--trial", "best")).Expect(0);
    }

    [Fact]
    public async Task A_trial_that_cannot_fit_is_refused_by_a_dry_run_and_fails_alone_in_a_sweep()
    {
        using Workbench bench = new();
        bench.Folder.Write("narrow", "1 1:1\n2 2:1\n3 3:1\n");
        Experiment(bench, features: 3_000_000);
        string file = bench.Folder.Write("both.yaml", """
            problems: [{kind: neyman-pearson, data: rows}, {kind: neyman-pearson, data: narrow}]
            solver: {method: ynw}
            budget: {steps: 3}
            """);
        Dictionary<string, string> small = new() { ["DOTNET_GCHeapHardLimit"] = "20000000" };

        Outcome dry = await bench.Adopt(new(bench.Folder.Root, ["sweep", file, "--dry-run"], small)).WaitAsync();
        Assert.Contains("may use 512 MB", dry.Expect(2).Error);
        JsonNode trials =
            (await bench.Adopt(new(bench.Folder.Root, ["sweep", file, "--json"], small)).WaitAsync()).Expect(1).Json["trials"];
        Assert.Contains("may use 512 MB", (string)trials[0]["error"]);
        Assert.Equal("completed", (string)trials[1]["state"]);
    }

    [Fact]
    public async Task Runs_that_fit_only_one_at_a_time_take_turns()
    {
        using WorkerPool pool = new(new(2, false));
        int running = 0;
        int[] seen = await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => pool.RunAsync(() =>
        {
            using WorkerPool.Turn turn = pool.TakeTurn(alone: false), memory = pool.Reserve(60, 100, default);
            Interlocked.Increment(ref running);
            Thread.Sleep(100);
            return Interlocked.Decrement(ref running);
        }, default)));
        Assert.Equal([0, 0], seen);
    }

    [Theory]
    [InlineData(2_000, 0.01, 5, 2)]
    [InlineData(2_000, 0.01, 600, 30)]
    [InlineData(1_600_000, 0.02, 0, 32)]
    [InlineData(1_600_000, 0.02, 86_400, 300)]
    [InlineData(2_000_000_000, 30, 60, 600)]
    public void Checkpoints_are_spaced_by_size_cost_and_age(long bytes, double cost, double age, double seconds) =>
        Assert.Equal(seconds, CheckpointSpacing.Seconds(bytes, cost, age), 1e-9);

    private static string Experiment(Workbench bench, int features)
    {
        bench.Folder.Write("rows", $"1 1:1\n2 2:1\n3 {features}:1\n");
        return bench.Folder.Write(
            "wide.yaml", "problem: {kind: neyman-pearson, data: rows}\nsolver: {method: sfls}\nbudget: {steps: 3}\ngrid: {tau: [1, 2]}");
    }
}
