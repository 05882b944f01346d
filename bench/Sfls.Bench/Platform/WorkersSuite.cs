using System.Diagnostics;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods;
using Sfls.Commands.Experiments;
using Sfls.Sweeps.Planning;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Platform;

/// <summary>
/// Real trials, long enough to checkpoint, against the same solves in a bare loop. SFLS_BENCH_SECONDS is the loop's length.
/// </summary>
internal static class WorkersSuite
{
    private const int Trials = 8, ProbePasses = 100;

    public static async Task RunAsync(Workbench bench)
    {
        await CompareAsync(bench, "a9a", "kind: fairness, group: 72", tau: 0.1);
        Console.WriteLine();
        await CompareAsync(bench, "news20", "kind: neyman-pearson, objective_class: 1", tau: 1);
    }

    private static async Task CompareAsync(Workbench bench, string data, string problem, double tau)
    {
        double length = double.Parse(Environment.GetEnvironmentVariable("SFLS_BENCH_SECONDS") ?? "60", null);
        int passes = ProbePasses;
        for (double seconds = 0; seconds < length / 10; passes = (int)(passes * Math.Min(length / seconds, 10)))
        {
            seconds = Bare(Experiment(passes), threads: 1).Whole;
        }

        string file = Experiment(passes);
        (string Name, Func<Task<Timing>> Run)[] ways =
        [
            ("bare loop, one thread", () => Task.FromResult(Bare(file, threads: 1))),
            ("bare loop, two threads", () => Task.FromResult(Bare(file, threads: 2))),
            ("sweep, one worker", () => Task.FromResult(Sweep(bench, file, ["--store", Sweeps.NewStore(bench)], "--workers", "1"))),
            ("sweep, two workers", () => Task.FromResult(Sweep(bench, file, ["--store", Sweeps.NewStore(bench)], "--workers", "2"))),
            ("sweep, two silos of one worker", () => OnTwoSilosAsync(bench, file, warmUp: Experiment(2))),
        ];
        List<Timing>[] times = [.. ways.Select(_ => new List<Timing>())];
        for (int run = 0; run < Sweeps.Rounds * ways.Length; run++)
        {
            times[run % ways.Length].Add(await ways[run % ways.Length].Run());
        }

        Header($"{Trials} trials of {passes:N0} passes on {data}", "whole run, s", "speed against the loop", "cores in the solver");
        double Whole(int way) => Median(times[way].Select(time => time.Whole));
        for (int way = 0; way < ways.Length; way++)
        {
            Row(ways[way].Name, $"{Whole(way):F1}", $"{Whole(0) / Whole(way):F2}",
                $"{Median(times[way].Select(time => time.InSolvers / time.Whole)):F2}");
        }

        string Experiment(int budget) => Sweeps.Write(bench, $"{data}-{budget}", $$"""
            problem: { {{problem}}, data: '{{bench.Plain(data)}}' }
            solver: {method: sfls, tau: {{tau}}}
            budget: {passes: {{budget}}}
            grid: { {{Sweeps.Seeds(Trials)}} }
            """);
    }

    private static Timing Bare(string path, int threads)
    {
        var clock = Stopwatch.StartNew();
        (ProblemKinds kinds, DataCache cache, ExperimentFile file) = (new(), new(long.MaxValue), ExperimentFile.Load(path));
        CampaignPlan plan = file.Plan(kinds, cache);
        Problem problem = plan.Problems[0].Build(new(input => file.Locate(input.Name), cache));
        double inSolvers = plan.Trials.AsParallel().WithDegreeOfParallelism(threads).Sum(trial =>
        {
            var solver = Solvers.Start(problem, trial.Settings);
            solver.Advance(trial.BudgetAt(plan.Design.Schedule, 0), TimeSpan.MaxValue, default);
            return solver.Finish().Summary.Seconds;
        });
        return new(clock.Elapsed.TotalSeconds, inSolvers);
    }

    private static Timing Sweep(Workbench bench, string file, string[] where, params string[] options) => new(
        Run(bench.Sfls, ["sweep", file, .. where, .. options]).Seconds,
        Run(bench.Sfls, ["results", Path.GetFileNameWithoutExtension(file), "--jsonl", .. where]).Output
            .Split('\n', StringSplitOptions.RemoveEmptyEntries).Sum(trial => (double)JsonNode.Parse(trial)!["seconds"]!));

    /// <summary>Silos are long-lived, so they are running, and have run a sweep, before the clock starts.</summary>
    private static async Task<Timing> OnTwoSilosAsync(Workbench bench, string file, string warmUp)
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
            Run(bench.Sfls, ["sweep", warmUp, .. where]);
            Run(bench.Sfls, ["delete", Path.GetFileNameWithoutExtension(warmUp), .. where]);
            return Sweep(bench, file, where);
        }
        finally
        {
            Array.ForEach(silos, silo => silo.Kill());
        }
    }

    /// <summary>A run's wall time, and its trials' own seconds. Their ratio is free of the machine's changes of speed.</summary>
    private sealed record Timing(double Whole, double InSolvers);
}
