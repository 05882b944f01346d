using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Commands.Campaigns;
using Sfls.Commands.Experiments;
using Sfls.Commands.Shared;
using Sfls.Data;
using Sfls.Grains.Storage;
using Sfls.Grains.Workers;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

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
    public async Task<SweepResult> RunAsync(
        Sweep sweep, IProgress<SweepProgress>? progress = null, CancellationToken cancellation = default)
    {
        Dictionary<string, DataFile> files = [];
        return await Task.Run(() => RunAsync(Plan(), Locate, progress, cancellation), cancellation).ConfigureAwait(false);

        CampaignPlan Plan() => Planner.Plan(sweep.ToExperiment(), settings.Kinds, Locate, settings.Cache);

        DataFile Locate(string name) => files.GetValueOrDefault(name) ?? (files[name] = DataFile.Local(name));
    }

    /// <summary>Runs the sweep of an experiment file to its end.</summary>
    /// <exception cref="InputException">The file is not valid, or its name belongs to a different sweep.</exception>
    /// <exception cref="StoreException">The store or the cluster failed.</exception>
    public Task<SweepResult> RunFileAsync(
        string path, IProgress<SweepProgress>? progress = null, CancellationToken cancellation = default) => Task.Run(
        () =>
        {
            ExperimentFile file = ExperimentFile.Load(path);
            return RunAsync(file.Plan(settings.Kinds, settings.Cache), file.Locate, progress, cancellation);
        },
        cancellation);

    private async Task<SweepResult> RunAsync(
        CampaignPlan plan, Func<string, DataFile> locate, IProgress<SweepProgress>? progress, CancellationToken cancellation)
    {
        await using (CampaignSession session = new(settings, _ => { }))
        {
            await session.SubmitAsync(plan, locate, cancellation);
            await session.FollowAsync(plan.Name, Report, cancellation);
        }

        using CampaignReader reader = await CampaignReader.OpenAsync(settings.Location);
        CampaignView campaign = await CampaignSession.ViewSubmittedAsync(reader, plan.Name);
        SweepTrial[] trials = [.. campaign.Rows.Select(row => new SweepTrial(row, campaign.Design.Problems[row.Problem].Label))];
        List<SweepWinner?> winners = [];
        foreach (TrialRow? best in campaign.Rank().Select(standings => standings.Best))
        {
            winners.Add(best is not null && await reader.ResultAsync(best.Id, new StoredTrial(reader, campaign, best).Budget) is { } stored
                ? new SweepWinner(trials[best.Position], stored.Run)
                : null);
        }

        return new SweepResult(campaign.State == CampaignState.Completed, campaign.Reused, trials, winners);

        void Report(CampaignHeader header) => progress?.Report(
            new(header.Total, header.Count(TrialState.Running), header.Count(TrialState.Completed), header.Count(TrialState.Failed)));
    }
}
