using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Security.Cryptography;
using Microsoft.Extensions.DependencyInjection;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Commands.Campaigns;
using Sfls.Commands.Experiments;
using Sfls.Grains;
using Sfls.Grains.Campaigns;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Silo.Hosting;
using Sfls.StagedHost;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Platform;

/// <summary>
/// How many workers one campaign can keep busy: silos in this process on a real PostgreSQL, with trials that only sleep.
/// </summary>
internal static class CapacitySuite
{
    private const int Silos = 10, Steps = 10, TrialSeconds = 10, Writers = 4;

    public static async Task RunAsync(Workbench bench)
    {
        Header("the manager's own work", "per trial", "trials/s on one core");
        foreach (int trials in new[] { 5_000, 50_000 })
        {
            CampaignPlan plan = Plan(bench, new Stage(bench.Scratch).Kinds, trials);
            double seconds = Median(Enumerable.Range(0, Sweeps.Rounds).Select(_ => Manage(plan))) / trials;
            Row($"{trials:N0} trials", $"{seconds * 1e6:F0} µs", $"{1 / seconds:N0}");
        }

        Console.WriteLine();
        await MeasureStoreAsync(bench);
        Console.WriteLine();
        Header($"workers on {Silos} silos, trials of {TrialSeconds} s", "busy", "trials/s",
            "checkpoints/s", "a checkpoint's write", "cores used by the silos");
        foreach (int workers in new[] { 1000, 2000 })
        {
            await MeasureAsync(bench, workers);
        }
    }

    private static CampaignPlan Plan(Workbench bench, ProblemKinds kinds, int trials) =>
        ExperimentFile.Load(Sweeps.Write(bench, $"sleep-{trials}", $$"""
        problem: {kind: staged, sleep: {{1000 * TrialSeconds / Steps}}}
        solver: {method: sfls}
        budget: {steps: {{Steps}}}
        grid: {tau: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], {{Sweeps.Seeds(trials / 10)}}}
        """)).Plan(kinds, new DataCache(1));

    /// <summary>Leases every row by itself, takes its result, and encodes the changes as often as 100 trials a second would.</summary>
    private static double Manage(CampaignPlan plan)
    {
        Ledger ledger = new(new(plan.Name, "", default) { Budget = plan.Design.FirstBudget }, plan.Design, new(plan.Trials, []), new());
        Dispatcher dispatcher = new(ledger, resumed: false);
        TrialReport finished = new(TrialOutcome.Finished) { Summary = new(RunStatus.Budget, 0, 0, true, 0, null, Steps, null, 1) };
        RowReport[] reports = [];
        var clock = Stopwatch.StartNew();
        for (int turn = 1; ledger.Header.State == CampaignState.Running; turn++)
        {
            reports = [.. dispatcher.Exchange(new(Guid.Empty, turn, reports, 1, 1), default).Work
                .Select(work => new RowReport(work.Ticket, finished))];
            if (turn % 25 == 0)
            {
                LedgerChanges changes = ledger.TakeChanges(dispatcher.HeldRows, 1);
                changes.Header.ToBytes();
                foreach (int page in changes.Rows.Select(row => row / StoredCampaign.PageRows).Distinct())
                {
                    StoredCampaign.PageBytes(page, changes.Header, ledger.Rows);
                }
            }
        }

        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>Rewrites records through one silo's storage provider, as checkpoints do, with nothing else running.</summary>
    private static async Task MeasureStoreAsync(Workbench bench)
    {
        using ScratchDatabase database = new();
        await using SiloNode silo = (await SiloNode.TryStartAsync(Settings(database, new(bench.Scratch), workers: 0), default))!;
        GrainRecords records = silo.Services.GetRequiredService<GrainRecords>();
        Header($"PostgreSQL, {Writers} writers", "durable writes/s", "MB/s");
        foreach (int kilobytes in new[] { 2, 20, 1000 })
        {
            byte[] body = RandomNumberGenerator.GetBytes(1000 * kilobytes);
            List<double> rates = [];
            while (rates.Count < Sweeps.Rounds)
            {
                var clock = Stopwatch.StartNew();
                int[] writes = await Task.WhenAll(Enumerable.Range(0, Writers).Select(async writer =>
                {
                    Slot slot = await records.ReadAsync(RecordId.Checkpoint($"t{writer}"), default);
                    int before = slot.Version;
                    while (clock.Elapsed.TotalSeconds < 3)
                    {
                        await records.WriteAsync(slot, body, default);
                    }

                    return slot.Version - before;
                }));
                rates.Add(writes.Sum() / clock.Elapsed.TotalSeconds);
            }

            Row($"records of {kilobytes:N0} kB", $"{Median(rates):N0}", $"{Median(rates) * kilobytes / 1000:F0}");
        }
    }

    /// <summary>A name of its own gives each silo its own connections, as it would have in its own process.</summary>
    private static SiloSettings Settings(ScratchDatabase database, Stage stage, int workers) => new(
        new ClusterLocation($"{database.Connection};Application Name={Guid.NewGuid():N};Maximum Pool Size=4"),
        stage.Kinds, new DataCache(1), new(workers, FollowedOnly: false));

    private static async Task MeasureAsync(Workbench bench, int workers)
    {
        using ScratchDatabase database = new();
        Stage stage = new(bench.Scratch);
        SiloSettings settings = Settings(database, stage, workers / Silos);
        List<SiloNode> silos = [];
        try
        {
            silos.Add((await SiloNode.TryStartAsync(settings, default))!);
            await using (CampaignSession session = new(settings, _ => { }))
            {
                await session.SubmitAsync(Plan(bench, stage.Kinds, 6 * workers), name => throw new FileNotFoundException(name), default);
            }

            // Silos join over one trial's length, so that equal trials do not all end in the same instant.
            using PeriodicTimer next = new(TimeSpan.FromSeconds((double)TrialSeconds / Silos));
            while (silos.Count < Silos && await next.WaitForNextTickAsync())
            {
                silos.Add((await SiloNode.TryStartAsync(Settings(database, stage, workers / Silos), default))!);
            }

            await Task.Delay(TimeSpan.FromSeconds(TrialSeconds));
            using Tally tally = new();
            (long samples, TimeSpan cpu, Stopwatch clock) = (stage.Samples, Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
            await Task.Delay(TimeSpan.FromSeconds(2 * TrialSeconds));
            double seconds = clock.Elapsed.TotalSeconds;
            Row($"{workers:N0}", $"{100.0 * (stage.Samples - samples) * TrialSeconds / Steps / seconds / workers:F0}%",
                $"{tally["sfls.trials"] / seconds:F0}",
                $"{tally["sfls.checkpoints"] / seconds:F0}",
                $"{1e3 * tally["sfls.checkpoint.duration"] / tally["sfls.checkpoints"]:F0} ms",
                $"{(Environment.CpuUsage.TotalTime - cpu).TotalSeconds / seconds:F2}");
        }
        finally
        {
            await Task.WhenAll(silos.Select(silo => silo.DisposeAsync().AsTask()));
        }
    }

    /// <summary>The sums of the grains' metrics.</summary>
    private sealed class Tally : IDisposable
    {
        private readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> sums = [];
        private readonly MeterListener listener = new();

        public Tally()
        {
            listener.SetMeasurementEventCallback<long>((instrument, value, _, _) => Add(instrument, value));
            listener.SetMeasurementEventCallback<double>((instrument, value, _, _) => Add(instrument, value));
            listener.InstrumentPublished = (instrument, own) =>
            {
                if (instrument.Meter.Name == TrialMetrics.MeterName)
                {
                    own.EnableMeasurementEvents(instrument);
                }
            };
            listener.Start();
        }

        public double this[string name] => sums.GetValueOrDefault(name);

        public void Dispose() => listener.Dispose();

        private void Add(Instrument instrument, double value) => sums.AddOrUpdate(instrument.Name, value, (_, sum) => sum + value);
    }
}
