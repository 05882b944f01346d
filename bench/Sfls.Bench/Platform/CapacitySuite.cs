using System.Diagnostics;
using System.Diagnostics.Metrics;
using Sfls.Algorithms;
using Sfls.Commands.Campaigns;
using Sfls.Commands.Experiments;
using Sfls.Grains;
using Sfls.Grains.Campaigns;
using Sfls.Grains.Search;
using Sfls.Grains.Trials;
using Sfls.Silo.Hosting;
using Sfls.Silo.Storage;
using Sfls.StagedHost;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Platform;

/// <summary>
/// How many workers one campaign can keep busy: silos in this process on a real PostgreSQL, with trials that only sleep.
/// </summary>
internal static class CapacitySuite
{
    private const int Silos = 10, Steps = 10, TrialSeconds = 10;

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
        Header($"workers on {Silos} silos, trials of {TrialSeconds} s", "busy", "trials/s",
            "checkpoints/s", "a checkpoint's write", "cores used by the silos");
        foreach (int workers in new[] { 1000, 4000 })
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
        Ledger ledger = new(new(plan.Name, "", default) { Budget = $$"""{"steps":{{Steps}}}""" }, new(plan.Design, [.. plan.Trials]));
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
                ledger.TakeChanges(dispatcher.HeldRows, 1).Header.ToBytes();
            }
        }

        return clock.Elapsed.TotalSeconds;
    }

    private static async Task MeasureAsync(Workbench bench, int workers)
    {
        using ScratchDatabase database = new();
        Stage stage = new(bench.Scratch);
        SiloSettings settings = new(
            new ClusterLocation(database.Connection), stage.Kinds, new DataCache(1), new(workers / Silos, FollowedOnly: false));
        List<SiloNode> silos = [];
        try
        {
            while (silos.Count < Silos)
            {
                silos.Add((await SiloNode.TryStartAsync(settings, default))!);
            }

            await using (CampaignSession session = new(settings, _ => { }))
            {
                await session.SubmitAsync(Plan(bench, stage.Kinds, 5 * workers), name => throw new FileNotFoundException(name), default);
            }

            // Past the first wave, in which every worker starts at once.
            await Task.Delay(TimeSpan.FromSeconds(1.55 * TrialSeconds));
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
            Array.ForEach<Instrument>([Telemetry.Trials, Telemetry.Checkpoints, Telemetry.CheckpointDuration], metric =>
                listener.EnableMeasurementEvents(metric));
        }

        public double this[string name] => sums.GetValueOrDefault(name);

        public void Dispose() => listener.Dispose();

        private void Add(Instrument instrument, double value) => sums.AddOrUpdate(instrument.Name, value, (_, sum) => sum + value);
    }
}
