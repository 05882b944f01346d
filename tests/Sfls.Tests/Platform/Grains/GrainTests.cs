using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Orleans.TestingHost;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods;
using Sfls.Grains;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Grains.Trials;
using Sfls.Silo.Hosting;
using Sfls.StagedHost;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Tests.Platform;

/// <summary>The grains on Orleans' test cluster: silos of two workers in this process, on one real store.</summary>
public sealed class GrainTests : IAsyncLifetime
{
    private readonly Workbench bench = new();
    private StoreLock storeLock;
    private FaultyStore store;
    private InProcessTestCluster cluster;

    public async ValueTask InitializeAsync()
    {
        storeLock = StoreLock.TryTake((EmbeddedLocation)bench.Location);
        store = new FaultyStore(await bench.Location.OpenToWriteAsync());
        var builder = new InProcessTestClusterBuilder(1);
        builder.Options.ConfigureFileLogging = false;
        builder.ConfigureSilo(
            (_, silo) => silo.AddSflsGrains(store, bench.Stage.Kinds, new DataCache(1 << 20), new(Workers: 2, FollowedOnly: false)));
        await (cluster = builder.Build()).DeployAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await cluster.DisposeAsync();
        store.Dispose();
        storeLock.Dispose();
        bench.Dispose();
    }

    [Fact]
    public async Task The_winner_goes_on_from_its_checkpoint_finished_grains_leave_and_metrics_count_it_all()
    {
        ConcurrentDictionary<string, long> measured = [];
        object ownMeters = cluster.Silos[0].ServiceProvider.GetRequiredService<IMeterFactory>();
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, own) =>
        {
            if (instrument.Meter.Name == TrialMetrics.MeterName && instrument.Meter.Scope == ownMeters)
            {
                own.EnableMeasurementEvents(instrument);
            }
        };
        listener.SetMeasurementEventCallback<long>(
            (instrument, value, _, _) => measured.AddOrUpdate(instrument.Name, value, (_, sum) => sum + value));
        listener.Start();

        await RunAsync(bench.Experiment("tuned", steps: 2000, more: "tuning: {steps: 310}"));

        Assert.Equal((3 * 310) + (2000 - 310), bench.Stage.Samples);
        await bench.AssertUnbrokenAsync("tuned");
        CampaignView campaign = await bench.ViewAsync("tuned");
        await Eventually.Holds(() => campaign.Rows.All(row => !cluster.TryGetGrainContext(GrainId.Create("trial", row.Id), out _)));

        // Each of the four runs saves once at its end, and on a slow machine may also have saved on its way.
        Assert.Equal((bench.Stage.Samples, 4), (measured["sfls.steps"], measured["sfls.trials"]));
        StoredRecord?[] checkpoints = await Task.WhenAll(campaign.Rows.Select(row => store.ReadAsync(RecordId.Checkpoint(row.Id))));
        Assert.Equal(checkpoints.Sum(record => record.Value.Version), measured["sfls.checkpoints"]);
    }

    [Fact]
    public async Task Writes_that_fail_or_only_say_so_change_nothing()
    {
        var random = new Random(4);
        store.Fault = _ =>
        {
            lock (random)
            {
                return (WriteFault)random.Next(3) is var fault && random.Next(2) == 0 ? fault : WriteFault.None;
            }
        };
        await RunAsync(bench.Experiment("faulty", "tau: [0.1, 0.3, 1], seed: [1, 2, 3, 4]", steps: 600, more: "tuning: {steps: 100}"));
        await bench.AssertUnbrokenAsync("faulty");
    }

    [Fact]
    public async Task A_worker_starts_one_more_trial_while_its_last_is_saved_and_then_waits_for_the_store()
    {
        (TaskCompletionSource storeAnswers, int waiting) = (new(), 0);
        store.Delay = id => id.Key.StartsWith(RecordId.Trials, StringComparison.Ordinal) && id.Kind != RecordId.Checkpoint("").Kind
            && Interlocked.Increment(ref waiting) > 0 ? storeAnswers.Task : Task.CompletedTask;
        await SubmitAsync(bench.Folder.Write(
            "slow.yaml",
            "problem: {kind: staged, sleep: 100}\nsolver: {method: sfls}\nbudget: {steps: 11}\ngrid: {seed: [1, 2, 3, 4, 5]}"));

        await Eventually.Holds(() => Volatile.Read(ref waiting) >= 4);
        // Longer than a heartbeat, at which the silo would have asked for the fifth.
        await Task.Delay(1500);
        Assert.Equal(4 * 11, bench.Stage.Samples);

        storeAnswers.SetResult();
        await bench.UntilAsync("slow", header => header.State == CampaignState.Completed);
        Assert.Equal(5 * 11, bench.Stage.Samples);
    }

    [Fact]
    public async Task The_last_checkpoint_does_not_queue_behind_routine_ones_and_replaces_its_own()
    {
        GrainRecords records = cluster.Silos[0].ServiceProvider.GetRequiredService<GrainRecords>();
        CampaignPlan plan = bench.Plan(bench.Experiment("alone", "seed: [1]"));
        Problem problem = plan.Problems[0].Build(new(_ => null, null));
        var solver = Solvers.Start(problem, plan.Trials[0].Settings);
        using SemaphoreSlim noTurns = new(0);
        TrialServices services = cluster.Silos[0].ServiceProvider.GetRequiredService<TrialServices>() with { RoutineWrites = noTurns };
        Checkpointer checkpointer = new(await records.ReadAsync(RecordId.Checkpoint("t"), default), solver, services, default);
        await Eventually.Holds(() =>
        {
            checkpointer.SaveIfDue(eager: false);
            return checkpointer.Count == 1;
        });

        solver.Advance(new Budget { Steps = 70 }, TimeSpan.MaxValue, default);
        await checkpointer.SaveLastAsync().WaitAsync(Eventually.Patience);

        Slot stored = await records.ReadAsync(RecordId.Checkpoint("t"), default);
        Assert.Equal((1, 70), (stored.Version, Solvers.Restore(problem, plan.Trials[0].Settings, stored.TakeBody()).Progress.Steps));
        Assert.Equal(0, noTurns.CurrentCount);
    }

    [Fact]
    public async Task A_trial_that_dies_in_its_final_check_does_not_pass_its_old_checkpoint_off_as_progress()
    {
        await RunAsync(bench.Experiment("late", "seed: [1]", steps: 70));
        TrialRow row = (await bench.ViewAsync("late")).Rows[0];
        RecordId checkpoint = RecordId.Checkpoint(row.Id);
        int version = (await store.ReadAsync(checkpoint)).Value.Version;
        await store.DeleteAsync([RecordId.Result(row.Id, new Budget { Steps = 70 }.Key)]);

        await RunAsync(bench.Experiment("again", "seed: [1]", steps: 70));

        await bench.AssertUnbrokenAsync("again");
        Assert.Equal((version, 70), ((await store.ReadAsync(checkpoint)).Value.Version, bench.Stage.Samples));
    }

    [Fact]
    public async Task A_short_trial_that_runs_alone_clears_its_name_before_another_suspect_can_crash_the_silo()
    {
        GrainRecords records = cluster.Silos[0].ServiceProvider.GetRequiredService<GrainRecords>();
        CampaignPlan plan = bench.Plan(bench.Experiment("suspects", "seed: [1, 2]"));
        foreach (TrialRow row in plan.Trials.Concat(plan.Trials))
        {
            await new CrashCount(await records.ReadAsync(RecordId.CrashCount(row.Id), default), 0).MarkAsync(records, default);
        }

        // Checkpoints and results wait, as they would for a crash that comes first.
        TaskCompletionSource storeAnswers = new();
        ConcurrentQueue<int> markersAtEachTurn = [];
        string marker = RecordId.CrashCount("").Kind;
        store.Delay = async id =>
        {
            await (id.Kind == marker ? Task.CompletedTask : storeAnswers.Task);
            markersAtEachTurn.Enqueue((await store.ListAsync(RecordId.Trials, marker)).Count);
        };
        Task<TrialReport[]> reports = Task.WhenAll(plan.Trials.Select(row => Task.Run(new TrialRun(
            row.Id,
            Workbench.Order(plan, row, new() { Steps = 7 }, countCrashes: true),
            cluster.Silos[0].ServiceProvider.GetRequiredService<TrialServices>(),
            default).RunAsync)));

        await Eventually.Holds(() => bench.Stage.Samples == 2 * 7);
        Assert.Equal([2, 1], markersAtEachTurn);

        storeAnswers.SetResult();
        Assert.All(await reports.WaitAsync(Eventually.Patience), report => Assert.Equal(TrialOutcome.Finished, report.Outcome));
    }

    [Fact]
    public async Task A_silo_that_joins_gets_work_and_the_trials_of_one_that_leaves_go_on_elsewhere()
    {
        bench.Stage.Raise(Stage.Hold);
        await SubmitAsync(bench.Experiment("shared", "seed: [1, 2, 3, 4, 5]"));
        await bench.UntilSavedAsync("shared", running: 2);
        InProcessSiloHandle first = cluster.Silos[0];
        await cluster.StartAdditionalSiloAsync();
        await bench.UntilAsync("shared", header => header.Silos == 2 && header.Count(TrialState.Running) == 4);

        await cluster.StopSiloAsync(first);
        bench.Stage.Lower(Stage.Hold);
        await bench.UntilAsync("shared", header => header.State == CampaignState.Completed);
        await bench.AssertUnbrokenAsync("shared");
    }

    [Fact]
    public async Task A_second_campaign_gets_its_share_of_workers_that_long_trials_hold()
    {
        bench.Stage.Raise(Stage.Hold);
        await SubmitAsync(bench.Experiment("early", "seed: [1, 2, 3]"));
        await bench.UntilAsync("early", header => header.Count(TrialState.Running) == 2);
        await SubmitAsync(bench.Experiment("late", "seed: [3, 4, 5]"));
        await bench.UntilAsync("late", header => header.Count(TrialState.Running) == 1);
        await bench.UntilAsync("early", header => header.Count(TrialState.Running) == 1);

        bench.Stage.Lower(Stage.Hold);
        foreach (string name in new[] { "early", "late" })
        {
            await bench.UntilAsync(name, header => header.State == CampaignState.Completed);
            await bench.AssertUnbrokenAsync(name);
        }

        // The trial that they share ran once, and giving way cost nothing.
        Assert.Equal(5 * 20_000, bench.Stage.Samples);
    }

    [Fact]
    public async Task A_shorter_budget_neither_sees_nor_sets_back_a_longer_run_of_the_same_trial()
    {
        await RunAsync(bench.Experiment("long", "seed: [1]", steps: 900));
        await RunAsync(bench.Experiment("short", "seed: [1]", steps: 400));
        await bench.AssertUnbrokenAsync("short");
        Assert.Equal(900, (await bench.SavedStepsAsync("short")).Single());
        Assert.Equal(3, (await store.ListAsync(RecordId.Trials)).Count);
    }

    [Fact]
    public async Task A_damaged_checkpoint_restarts_that_trial_alone_with_a_warning()
    {
        await RunAsync(bench.Experiment("first", "seed: [1, 2]", steps: 400));
        string damaged = (await bench.ViewAsync("first")).Rows[0].Id;
        await bench.TamperAsync(RecordId.Checkpoint(damaged), payload => [.. payload[..^9], (byte)~payload[^9], .. payload[^8..]]);

        await RunAsync(bench.Experiment("second", "seed: [1, 2]", steps: 1000));

        Assert.Equal((2 * 400) + 1000 + 600, bench.Stage.Samples);
        await bench.AssertUnbrokenAsync("second");
        await bench.UntilAsync(
            "second", header => header.Notices is [var notice] && notice.Contains(damaged) && notice.Contains("checkpoint was damaged"));
    }

    [Fact]
    public async Task The_silo_validates_requests_itself_and_opens_no_path_that_it_is_sent()
    {
        ICatalogGrain catalog = cluster.Client.Catalog();
        string good = bench.Plan(bench.Experiment("checked", "theta: [2]")).ToJson();
        foreach ((string name, string plan, string cause) in new[]
        {
            ("checked", "not json", "malformed"),
            ("checked", good.Replace("\"theta\":[2]", "\"theta\":[0.5]"), "theta"),
            ("checked", good.Replace("\"staged\"", "\"unheard-of\""), "unknown kind"),
            ("other", good, "another name"),
            ("two\nlines", good, "one line"),
        })
        {
            Assert.Contains(cause, (await catalog.Instruct(name, new(Change.Submit, plan))).Refusal);
        }

        Assert.Contains("malformed", (await catalog.Upload("../name", 0, [1])).Refusal);

        // The file is there under the very name that the plan gives, and still the silo asks for an upload.
        string data = bench.Folder.Write("rows", "1 1:1\n-1 2:1\n");
        CampaignPlan local = bench.Plan(bench.Folder.Write("local.yaml", $"problem: {{kind: neyman-pearson, data: '{data}'}}"));
        Assert.Single((await catalog.Instruct("local", new(Change.Submit, local.ToJson()))).MissingData);

        var misnamed = new TrialOrder("t0", """{"kind":"staged"}""", new(), MethodVersion: 1, new(), CountCrashes: false);
        TrialReport report = null;
        var owner = Guid.NewGuid();
        await Eventually.Holds(async () => (report = await cluster.Client.GetGrain<ITrialGrain>("t0").Run(owner, misnamed)).HasEnded);
        Assert.Contains("does not match", report.Error);
        Assert.Empty(await store.ListAsync(RecordId.Campaigns));
    }

    private async Task<string> SubmitAsync(string file)
    {
        CampaignPlan plan = bench.Plan(file);
        Reply reply = await cluster.Client.Catalog().Instruct(plan.Name, new(Change.Submit, plan.ToJson()));
        Assert.Null(reply.Refusal ?? reply.StoreTrouble);
        return plan.Name;
    }

    private async Task RunAsync(string file) =>
        await bench.UntilAsync(await SubmitAsync(file), header => header.State == CampaignState.Completed);
}
