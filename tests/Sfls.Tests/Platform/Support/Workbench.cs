using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Runs;
using Sfls.Commands.Experiments;
using Sfls.Grains.Contracts;
using Sfls.StagedHost;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

/// <summary>A user's folder, with a store (embedded unless a cluster is given) and a stage for its trials.</summary>
internal sealed class Workbench : IDisposable
{
    private readonly List<SflsProcess> processes = [];
    private readonly string[] where;

    public Workbench(string cluster = null)
    {
        Stage = new(Folder.Root);
        where = cluster is null ? ["--store", Folder.PathOf("store")] : ["--cluster", cluster];
        Location = cluster is null ? new EmbeddedLocation(where[1]) : new ClusterLocation(cluster);
    }

    public TempFolder Folder { get; } = new();

    public Stage Stage { get; }

    public StoreLocation Location { get; }

    /// <summary>Writes an experiment on the staged problem. Held, a trial of the usual length lasts for many minutes.</summary>
    public string Experiment(string name, string grid = "tau: [0.1, 0.3, 1]", int steps = 20_000, string more = "") => Folder.Write(
        $"{name}.yaml",
        $"problem: {{kind: staged}}\nsolver: {{method: sfls, inner: 250}}\nbudget: {{steps: {steps}}}\ngrid: {{{grid}}}\n{more}");

    public CampaignPlan Plan(string file) => ExperimentFile.Load(file).Plan(Stage.Kinds, new DataCache(1 << 20));

    /// <summary>What a manager would send a silo for one of a plan's trials.</summary>
    public static TrialOrder Order(CampaignPlan plan, TrialRow row, Budget budget, bool countCrashes = false) =>
        new(row.Id, plan.Design.Problems[row.Problem].Spec.ToJsonString(), row.Settings, row.MethodVersion, budget, countCrashes);

    /// <summary>Runs a command in this process.</summary>
    public Task<Outcome> RunAsync(params string[] args) => RunAsync(CancellationToken.None, args);

    /// <summary>
    /// Starts a sweep on a cluster. It gives up on connecting after seconds, which a loaded machine may spend on starting it.
    /// </summary>
    public static async Task<SflsProcess> StartClientAsync(Func<SflsProcess> start)
    {
        SflsProcess client = start();
        await Eventually.Holds(
            () => (client = client.HasExited && client.Error.Contains("No silo of") ? start() : client).Error.Contains(" completed"));
        return client;
    }

    public Task<Outcome> RunAsync(CancellationToken interrupt, params string[] args) =>
        Task.Run(() => SflsProcess.RunInProcessAsync([.. args, .. where], Stage.Kinds, interrupt), CancellationToken.None)
            .WaitAsync(Eventually.Patience, CancellationToken.None);

    /// <summary>Starts a command as a real process, which is killed with the workbench.</summary>
    public SflsProcess Start(params string[] args) => StartProgram("sfls-staged", args);

    public SflsProcess StartProgram(string program, params string[] args) => Adopt(new(Folder.Root, [.. args, .. where], program: program));

    public SflsProcess Adopt(SflsProcess process)
    {
        lock (processes)
        {
            processes.Add(process);
        }

        return process;
    }

    public async Task<SflsProcess> StartSiloAsync(params string[] args)
    {
        SflsProcess silo = Start(["silo", "--workers", "1", "--dashboard-port", "0", .. args]);
        await silo.WaitForErrorAsync("The silo is ready");
        return silo;
    }

    public async Task<CampaignView> ViewAsync(string name)
    {
        using CampaignReader reader = await CampaignReader.OpenAsync(Location);
        return await reader.ViewAsync(name);
    }

    public Task UntilAsync(string name, Func<CampaignHeader, bool> condition) => Eventually.Holds(async () =>
    {
        using CampaignReader reader = await CampaignReader.OpenAsync(Location);
        return (await reader.ListAsync()).Exists(header => header.Name == name && condition(header));
    });

    /// <summary>Waits until so many trials are running, and each has saved a checkpoint beyond its start.</summary>
    public Task UntilSavedAsync(string name, int running) =>
        UntilAsync(name, header => header.Running.Count(trial => trial.Progress?.Steps > 0) == running);

    /// <summary>The steps in each trial's stored checkpoint.</summary>
    public async Task<long[]> SavedStepsAsync(string name)
    {
        using CampaignReader reader = await CampaignReader.OpenAsync(Location);
        CampaignView campaign = await reader.ViewAsync(name);
        return await Task.WhenAll(campaign.Rows.Select(async row => await reader.CheckpointAsync(row.Id) is { } state
            ? Solvers.Restore(Build(campaign, row, reader), row.Settings, state.ToArray()).Progress.Steps
            : 0));
    }

    /// <summary>
    /// Each result was written once, and is to the bit what a plain solve gives, which knows nothing of grains or checkpoints.
    /// </summary>
    public async Task AssertUnbrokenAsync(string name)
    {
        using CampaignReader reader = await CampaignReader.OpenAsync(Location);
        using IRecordStore store = await Location.OpenToReadAsync();
        CampaignView campaign = await reader.ViewAsync(name);
        Assert.Equal(CampaignState.Completed, campaign.State);
        foreach (TrialRow row in campaign.Rows)
        {
            Assert.Equal((TrialState.Completed, row.Target + 1), (row.State, row.Results.Count));
            foreach ((int rung, RunSummary shown) in row.Results.Index())
            {
                Budget budget = row.ResultBudget(campaign.Design.Schedule, rung);
                RunResult expected = Optimiser.Solve(Build(campaign, row, reader), row.Settings, budget);
                RunResult stored = (await reader.ResultAsync(row.Id, budget)).Run;
                Assert.Equal(expected.Summary with { Seconds = 0 }, shown with { Seconds = 0 });
                Assert.Equal(expected.X, stored.X);
                Assert.Equal(expected.Path.Select(point => point.ToString()), stored.Path.Select(point => point.ToString()));
                Assert.Equal(1, (await store.ReadAsync(RecordId.Result(row.Id, budget.Key))).Value.Version);
            }
        }
    }

    /// <summary>Changes a stored record behind everyone's back.</summary>
    public async Task TamperAsync(RecordId id, Func<byte[], byte[]> change)
    {
        using IRecordStore store = await Location.OpenToWriteAsync();
        StoredRecord record = (await store.ReadAsync(id)).Value;
        Assert.True(await store.WriteAsync(id, record.Version, change(record.Payload)));
    }

    public void Dispose()
    {
        foreach (SflsProcess process in processes)
        {
            // Shown only if the test fails.
            TestContext.Current.TestOutputHelper?.WriteLine($"--- process {process.Id}\n{process.Error}");
            process.Dispose();
        }

        Folder.Dispose();
    }

    // A stage with no flags, so that checking is neither held nor counted.
    private Problem Build(CampaignView campaign, TrialRow row, CampaignReader reader)
    {
        ProblemKinds kinds = new Stage(Folder.PathOf("offstage")).Kinds;
        return kinds.Parse(campaign.Design.Problems[row.Problem].Spec).Build(new ProblemInputs(reader.Data, null));
    }
}
