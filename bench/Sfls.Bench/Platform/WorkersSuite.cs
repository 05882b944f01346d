using System.Diagnostics;
using Sfls.Algorithms;
using Sfls.Commands.Experiments;
using Sfls.Grains.Search;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Platform;

/// <summary>
/// Real trials, long enough to checkpoint, against the same solves in a bare loop. SFLS_BENCH_SECONDS is the loop's length.
/// </summary>
internal static class WorkersSuite
{
    private const int Trials = 4, ProbePasses = 500;

    public static async Task RunAsync(Workbench bench)
    {
        double length = double.Parse(Environment.GetEnvironmentVariable("SFLS_BENCH_SECONDS") ?? "12", null);
        Bare(Experiment(bench, ProbePasses));
        int passes = (int)(ProbePasses * length / Bare(Experiment(bench, ProbePasses)));
        (string file, string instant) = (Experiment(bench, passes), Experiment(bench, 1));
        (string Name, Func<Task<(double Whole, double Fixed)>> Run)[] ways =
        [
            ("bare loop, one thread", () => Task.FromResult((Bare(file), Bare(instant)))),
            ("sweep, one worker", () => Embedded(1)),
            ("sweep, two workers", () => Embedded(2)),
            ("sweep, two silos of one worker", () => OnTwoSilosAsync(bench, file, instant)),
        ];
        List<(double Whole, double Fixed)>[] times = [.. ways.Select(_ => new List<(double, double)>())];
        for (int run = 0; run < Sweeps.Rounds * ways.Length; run++)
        {
            times[run % ways.Length].Add(await ways[run % ways.Length].Run());
        }

        Header($"{Trials} trials of {passes:N0} passes on a9a", "whole run",
            "speed against the loop", "start-up and loading", "speed without them");
        double Whole(int way) => Median(times[way].Select(time => time.Whole));
        double Fixed(int way) => Median(times[way].Select(time => time.Fixed));
        for (int way = 0; way < ways.Length; way++)
        {
            Row(ways[way].Name, $"{Whole(way):F1} s", $"{Whole(0) / Whole(way):F2}",
                $"{Fixed(way):F1} s", $"{(Whole(0) - Fixed(0)) / (Whole(way) - Fixed(way)):F2}");
        }

        Task<(double, double)> Embedded(int workers) =>
            Task.FromResult((Sweeps.Run(bench, file, "--workers", $"{workers}").Seconds,
                Sweeps.Run(bench, instant, "--workers", $"{workers}").Seconds));
    }

    private static string Experiment(Workbench bench, int passes) => Sweeps.Write(bench, $"a9a-{passes}", $$"""
        problem: {kind: fairness, data: '{{bench.Plain("a9a")}}', group: 72}
        solver: {method: sfls, tau: {{(passes == 1 ? 0.2 : 0.1)}}}
        budget: {passes: {{passes}}}
        grid: { {{Sweeps.Seeds(Trials)}} }
        """);

    private static double Bare(string path)
    {
        var clock = Stopwatch.StartNew();
        (ProblemKinds kinds, DataCache cache, ExperimentFile file) = (new(), new(long.MaxValue), ExperimentFile.Load(path));
        CampaignPlan plan = file.Plan(kinds, cache);
        Problem problem = kinds.Build(plan.Problems[0], new(input => file.Locate(input.Name), cache));
        foreach (TrialRow trial in plan.Trials)
        {
            var solver = Solver.Create(problem, trial.Settings);
            solver.Advance(plan.Design.Schedule.Rungs[0], TimeSpan.MaxValue, default);
            solver.Finish();
        }

        return clock.Elapsed.TotalSeconds;
    }

    /// <summary>Silos are long-lived, so they are running, and have run a sweep, before the clock starts.</summary>
    private static async Task<(double, double)> OnTwoSilosAsync(Workbench bench, string file, string instant)
    {
        using ScratchDatabase database = new();
        string[] where = ["--cluster", database.Connection];
        Process[] silos = [.. Enumerable.Range(0, 2).Select(_ => Process.Start(
            new ProcessStartInfo(bench.Sfls, ["silo", "--workers", "1", "--dashboard-port", "0", "--json", .. where])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!)];
        try
        {
            Array.ForEach(silos, silo => silo.BeginErrorReadLine());
            await Task.WhenAll(silos.Select(silo => silo.StandardOutput.ReadLineAsync()));
            Run(bench.Sfls, ["sweep", Experiment(bench, 2), .. where]);
            Run(bench.Sfls, ["delete", "a9a-2", .. where]);
            return (Run(bench.Sfls, ["sweep", file, .. where]).Seconds, Run(bench.Sfls, ["sweep", instant, .. where]).Seconds);
        }
        finally
        {
            Array.ForEach(silos, silo => silo.Kill());
        }
    }
}
