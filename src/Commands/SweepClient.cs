using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Commands.Campaigns;
using Sfls.Commands.Experiments;
using Sfls.Commands.Shared;
using Sfls.Data;
using Sfls.Data.Reading;
using Sfls.Grains.Storage;
using Sfls.Grains.Workers;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Planning;

namespace Sfls.Commands;

/// <summary>
/// Runs sweeps from C#, as <c>sfls sweep</c> does, and in the same stores: the other commands work on its campaigns.
/// Cancelling a run, or losing the process, loses no more than a few seconds of work; running it again resumes it.
/// </summary>
public sealed class SweepClient
{
    private readonly SiloSettings settings;

    private SweepClient(StoreLocation location, ProblemKinds? kinds, int workers, string? tls) =>
        settings = new(
            location, kinds ?? new(), new DataCache(SiloSettings.UsualCacheBytes), new WorkerSettings(workers, FollowedOnly: true))
        {
            Network = new() { TlsFolder = tls },
        };

    /// <summary>A client that computes in this process.</summary>
    /// <param name="store">The store's folder, which is made if need be.</param>
    /// <param name="kinds">The kinds of problem. By default, the built-in ones.</param>
    /// <param name="workers">How many trials to compute at once. By default, the cores.</param>
    public static SweepClient Embedded(string store = StoreOptions.UsualStore, ProblemKinds? kinds = null, int? workers = null) => new(
        new EmbeddedLocation(store), kinds,
        SessionOptions.InRange(workers ?? Environment.ProcessorCount, nameof(workers), 1, SessionOptions.MostWorkers), tls: null);

    /// <summary>A client of a cluster.</summary>
    /// <param name="connection">The Npgsql connection string of the cluster's database.</param>
    /// <param name="kinds">The kinds of problem. The silos must run a program that registers them too.</param>
    /// <param name="tls">The folder of the cluster's certificates, if it has them.</param>
    public static SweepClient Cluster(string connection, ProblemKinds? kinds = null, string? tls = null) =>
        new(new ClusterLocation(connection), kinds, workers: 0, tls);

    /// <summary>Runs a sweep to its end. Data files are found from the current folder.</summary>
    /// <exception cref="InputException">The sweep is not valid, or its name belongs to a different one.</exception>
    /// <exception cref="StoreException">The store or the cluster failed.</exception>
    public Task<SweepResult> RunAsync(Sweep sweep, IProgress<SweepProgress>? progress = null, CancellationToken cancellation = default) =>
        Task.Run(() => RunAsync(Plan(sweep), progress, cancellation), cancellation);

    /// <summary>Runs the sweep of an experiment file to its end.</summary>
    /// <exception cref="InputException">The file is not valid, or its name belongs to a different sweep.</exception>
    /// <exception cref="StoreException">The store or the cluster failed.</exception>
    public Task<SweepResult> RunFileAsync(
        string path, IProgress<SweepProgress>? progress = null, CancellationToken cancellation = default) => Task.Run(
        () =>
        {
            ExperimentFile file = ExperimentFile.Load(path);
            return RunAsync((file.Plan(settings.Kinds, settings.Cache), file.Locate), progress, cancellation);
        },
        cancellation);

    /// <summary>Stores a sweep and returns. A running silo carries it on; with none, it waits until it is followed.</summary>
    /// <exception cref="InputException">The sweep is not valid, or its name belongs to a different one.</exception>
    /// <exception cref="StoreException">The store or the cluster failed.</exception>
    public async Task<SweepCampaign> SubmitAsync(Sweep sweep, CancellationToken cancellation = default)
    {
        (CampaignPlan plan, Func<string, DataFile> locate) = await Task.Run(() => Plan(sweep), cancellation).ConfigureAwait(false);
        CampaignSession session = new(settings.WithoutWorkers(), _ => { });
        await using (session.ConfigureAwait(false))
        {
            await Task.Run(() => session.SubmitAsync(plan, locate, cancellation), cancellation).ConfigureAwait(false);
        }

        return Attach(plan.Name);
    }

    /// <summary>The campaign of this name, whoever submitted it. Nothing is read until it is asked for something.</summary>
    public SweepCampaign Attach(string name) => new(settings, name);

    private (CampaignPlan Plan, Func<string, DataFile> Locate) Plan(Sweep sweep)
    {
        Dictionary<string, DataFile> files = [];
        return (Planner.Plan(sweep.ToExperiment(), settings.Kinds, Locate, settings.Cache), Locate);

        DataFile Locate(string name) => files.GetValueOrDefault(name) ?? (files[name] = DataPaths.Find(name));
    }

    private async Task<SweepResult> RunAsync(
        (CampaignPlan Plan, Func<string, DataFile> Locate) work, IProgress<SweepProgress>? progress, CancellationToken cancellation)
    {
        await using (CampaignSession session = new(settings, _ => { }))
        {
            await session.SubmitAsync(work.Plan, work.Locate, cancellation);
            await session.FollowAsync(work.Plan.Name, header => progress?.Report(SweepProgress.Of(header)), cancellation);
        }

        using CampaignReader reader = await CampaignReader.OpenAsync(settings.Location);
        return await SweepResult.ReadAsync(reader, await CampaignSession.ViewSubmittedAsync(reader, work.Plan.Name));
    }
}
