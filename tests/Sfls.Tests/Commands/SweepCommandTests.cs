using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Commands;
using Sfls.Grains.Storage;
using Sfls.StagedHost;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Commands;

public sealed class SweepCommandTests : IDisposable
{
    private const string Rows = "1 1:1 3:0.5\n1 1:0.8 2:0.1\n-1 2:1\n-1 2:0.7 3:0.2\n";

    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task A_sweep_finds_the_known_optimum_and_running_it_again_computes_nothing()
    {
        string file = bench.Experiment("known", "tau: [0.1, 0.3, 0.3, 1]", steps: 5000, more: "tuning: {steps: 500}");
        JsonNode first = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json;
        long samples = bench.Stage.Samples;
        JsonNode again = (await bench.RunAsync("sweep", file, "--json")).Expect(0).Json;

        // (x - 2)² is least on x ≤ 1 at x = 1.
        JsonNode winner = first["trials"].AsArray().Single(trial => (string)trial["id"] == (string)first["best"][0]);
        Assert.InRange((double)winner["objective"], 1, 1.2);
        Assert.Equal((0, 3, samples), ((int)first["reused"], (int)again["reused"], bench.Stage.Samples));
        Assert.Equal(first["trials"].ToJsonString(), again["trials"].ToJsonString());
        Assert.Equal(
            """{"pending":0,"running":0,"completed":3,"failed":0,"skipped":0}""",
            (await bench.RunAsync("status", "known", "--json")).Expect(0).Json["counts"].ToJsonString());
    }

    [Fact]
    public async Task An_overlapping_grid_reuses_trials_but_changed_data_does_not_and_a_name_keeps_its_definition()
    {
        bench.Folder.Write("rows", Rows);
        Assert.Equal(0, await ReusedAsync("one", "1, 2"));
        Assert.Equal(2, await ReusedAsync("two", "1, 2, 3"));
        Assert.Contains("grid.tau was [1,2] and is now [1,5]", (await bench.RunAsync("sweep", OnRows("one", "1, 5"))).Expect(2).Error);

        bench.Folder.Write("rows", Rows + "1 1:0.9\n");
        Assert.Equal(0, await ReusedAsync("three", "1, 2"));
        Assert.Contains("content of problem.data", (await bench.RunAsync("sweep", OnRows("one", "1, 2"))).Expect(2).Error);
        await bench.AssertUnbrokenAsync("two");
    }

    [Fact]
    public async Task Deleting_a_campaign_keeps_what_others_use_and_deleting_the_last_gives_the_space_back()
    {
        bench.Folder.Write("rows", string.Concat(Enumerable.Repeat(Rows, 10_000)));
        await ReusedAsync("one", "1, 2");
        await ReusedAsync("two", "2, 3");
        var database = new FileInfo(((EmbeddedLocation)bench.Location).DatabasePath);
        long full = database.Length;

        (await bench.RunAsync("delete", "one")).Expect(0);
        Assert.Contains("no campaign named 'one'", (await bench.RunAsync("status", "one")).Expect(2).Error);
        await bench.AssertUnbrokenAsync("two");
        Assert.Equal(1, await ReusedAsync("one", "1, 3"));

        (await bench.RunAsync("delete", "one")).Expect(0);
        (await bench.RunAsync("delete", "two")).Expect(0);
        database.Refresh();
        Assert.True(database.Length < full / 5, $"{database.Length} bytes are left of {full}.");
    }

    [Fact]
    public async Task A_failure_stops_no_other_trial_and_a_retry_keeps_its_error()
    {
        string file = bench.Experiment("brittle", "problem.fragile: [0, 1], seed: [1, 2]", steps: 300);
        bench.Stage.Raise(Stage.Fail);
        Outcome failed = (await bench.RunAsync("sweep", file, "--json")).Expect(1);
        Assert.Equal(
            ["completed", "completed", "failed", "failed"], failed.Json["trials"].AsArray().Select(trial => (string)trial["state"]));
        Assert.Contains("failed: InvalidOperationException: staged failure", failed.Error);

        bench.Stage.Lower(Stage.Fail);
        Outcome retried = (await bench.RunAsync("retry", "brittle")).Expect(0);
        Assert.Contains("2 failed trials", retried.Out);
        Assert.Contains("no silo is running", retried.Error);
        Outcome finished = (await bench.RunAsync("sweep", file, "--json")).Expect(0);
        Assert.Equal(2, (int)finished.Json["reused"]);
        Assert.DoesNotContain("staged failure", finished.Error);
        Assert.Equal([0, 0, 1, 1], (await bench.ViewAsync("brittle")).Rows.Select(row => row.Errors.Count));
        await bench.AssertUnbrokenAsync("brittle");
    }

    [Fact]
    public async Task More_budget_goes_on_from_checkpoints()
    {
        string file = bench.Experiment("more", steps: 333);
        (await bench.RunAsync("sweep", file)).Expect(0);
        Assert.Contains("sfls extend", (await bench.RunAsync("sweep", bench.Experiment("more", steps: 1000))).Expect(2).Error);
        Assert.Contains("sooner", (await bench.RunAsync("extend", "more", "--steps", "100")).Expect(2).Error);
        Assert.Contains("no rows", (await bench.RunAsync("extend", "more", "--passes", "100")).Expect(2).Error);
        (await bench.RunAsync("extend", "more", "--steps", "1000")).Expect(0);
        (await bench.RunAsync("sweep", file)).Expect(0);
        Assert.Equal(3 * 1000, bench.Stage.Samples);
        await bench.AssertUnbrokenAsync("more");
    }

    [Fact]
    public async Task Damaged_data_pages_and_results_are_mended_by_running_the_sweep_again()
    {
        bench.Folder.Write("rows", Rows);
        await ReusedAsync("one", "1, 2");
        List<RecordId> records;
        using (IRecordStore store = await bench.Location.OpenToReadAsync())
        {
            records = [.. await store.ListAsync(RecordId.Campaigns),
                .. await store.ListAsync(RecordId.Trials), .. await store.ListAsync(RecordId.Data)];
        }

        string before = (await bench.RunAsync("sweep", OnRows("one", "1, 2"), "--json")).Json["best"].ToJsonString();
        foreach (RecordId id in records.Where(
            id => id.Kind.Contains("rows/") || id.Kind.StartsWith("result/", StringComparison.Ordinal) || id.Kind == "manifest"))
        {
            await bench.TamperAsync(id, payload => payload[..^1]);
        }

        Outcome mended = (await bench.RunAsync("sweep", OnRows("one", "1, 2"), "--json")).Expect(0);
        Assert.Contains("was damaged", mended.Error);
        Assert.Equal(before, mended.Json["best"].ToJsonString());

        await bench.TamperAsync(RecordId.Header("one"), payload => payload[..^1]);
        Assert.Contains("damaged", (await bench.RunAsync("sweep", OnRows("one", "1, 2"))).Expect(1).Error);
        (await bench.RunAsync("delete", "one")).Expect(0);
    }

    [Theory]
    [InlineData("theta", "sweep", "BAD")]
    [InlineData("--workers must be from 1", "sweep", "GOOD", "--workers", "0")]
    [InlineData("not both", "sweep", "GOOD", "--cluster", "Host=127.0.0.1")]
    [InlineData("no campaign named 'x'", "status", "x")]
    [InlineData("no campaign named 'x'", "pause", "x")]
    [InlineData("Give the new limit", "extend", "x")]
    [InlineData("needs an IP address", "silo", "--listen", "8080")]
    public async Task Bad_input_is_refused_before_a_store_is_made(string cause, params string[] args)
    {
        string[] given = [.. args.Select(
            arg => arg switch { "BAD" => bench.Experiment("bad", "theta: [1]"), "GOOD" => bench.Experiment("good"), _ => arg })];
        Assert.Contains(cause, (await bench.RunAsync(given)).Expect(2).Error);
        Assert.False(Directory.Exists(((EmbeddedLocation)bench.Location).Folder));
    }

    [Fact]
    public async Task The_typed_client_sweeps_a_users_own_kind_into_a_store_that_the_commands_read()
    {
        var client = SweepClient.Embedded(((EmbeddedLocation)bench.Location).Folder, bench.Stage.Kinds, workers: 2);
        var sweep = new Sweep("typed", "staged")
        {
            Solver = new() { Method = Method.Sfls, Inner = 250 },
            Grid = { ["tau"] = [0.1, 0.3, 1], ["problem.target"] = [0.5, 2] },
            Budget = new() { Steps = 5000 },
            Tuning = new() { Steps = 500 },
        };
        SweepProgress last = default;
        SweepResult result = await client.RunAsync(sweep, new Reporter(progress => last = progress));

        Assert.Equal(new SweepProgress(Trials: 6, Running: 0, Completed: 6, Failed: 0), last);
        Assert.Equal([0.5, 1], result.Winners.Select(winner => winner.Result.X[0]), (optimum, x) => Math.Abs(optimum - x) < 0.1);
        await bench.AssertUnbrokenAsync("typed");
        await Assert.ThrowsAsync<InputException>(() => client.RunAsync(new Sweep("typo", "staged") { Problem = { ["targit"] = 1 } }));
        Assert.Equal(3, (await client.RunFileAsync(bench.Experiment("file", steps: 500))).Reused);
    }

    [Fact]
    public async Task A_campaign_deleted_just_as_its_sweep_ends_is_reported_as_deleted_and_not_as_bad_input()
    {
        var client = SweepClient.Embedded(((EmbeddedLocation)bench.Location).Folder, bench.Stage.Kinds);
        Reporter deleter = new(progress =>
            (progress.Completed == progress.Trials ? bench.RunAsync("delete", "brief") : null)?.GetAwaiter().GetResult().Expect(0));

        StoreException error = await Assert.ThrowsAsync<StoreException>(
            () => client.RunFileAsync(bench.Experiment("brief", steps: 10), deleter));
        Assert.Equal("The campaign 'brief' has been deleted.", error.Message);
    }

    [Theory]
    [InlineData("plan")]
    [InlineData("rows/")]
    public async Task A_campaign_deleted_while_it_is_read_is_neither_damaged_nor_unstarted(string deletedBefore)
    {
        (await bench.RunAsync("sweep", bench.Experiment("gone", steps: 10))).Expect(0);
        IRecordStore store = await bench.Location.OpenToWriteAsync();
        using CampaignReader reader = new(
            new FaultyStore(store)
            {
                BeforeRead = async id =>
                    await store.DeleteAsync(id.Kind.Contains(deletedBefore) ? await store.ListAsync(RecordId.Campaigns) : []),
            },
            "the store");

        Assert.Contains("no campaign named 'gone'", (await Assert.ThrowsAsync<InputException>(() => reader.ViewAsync("gone"))).Message);
    }

    private string OnRows(string name, string taus) => bench.Folder.Write(
        $"{name}.yaml",
        $"problem: {{kind: neyman-pearson, data: rows}}\nsolver: {{batch: 2, inner: 5}}\nbudget: {{steps: 20}}\ngrid: {{tau: [{taus}]}}");

    private async Task<int> ReusedAsync(string name, string taus) =>
        (int)(await bench.RunAsync("sweep", OnRows(name, taus), "--json")).Expect(0).Json["reused"];

    private sealed class Reporter(Action<SweepProgress> report) : IProgress<SweepProgress>
    {
        public void Report(SweepProgress value) => report(value);
    }
}
