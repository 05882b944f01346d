using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Platform;

/// <summary>What a trial costs the platform: against Optuna, and as a sweep grows tenfold.</summary>
internal static class OverheadSuite
{
    // Optuna's rate does not rise with the size of a study, so its small one stands for both of ours.
    private const int OptunaTrials = 2000;

    public static Task AgainstOptunaAsync(Workbench bench)
    {
        string optuna = Path.Combine(bench.Repository, "bench/baselines/optuna_overhead.py");
        string python = Environment.GetEnvironmentVariable("SFLS_PYTHON") ?? "python3";
        int[] sizes = [2_000, 50_000];
        (double[] Ours, double Theirs)[] rates = [.. Enumerable.Range(0, Sweeps.Rounds).Select(_ => (
            Array.ConvertAll(sizes, trials => trials / Sweeps.Run(bench, Sweeps.NearEmpty(bench, trials)).Seconds),
            (double)Run(python, [optuna, $"{OptunaTrials}"]).Json["trials_per_second"]!))];
        double theirs = Median(rates.Select(rate => rate.Theirs));
        Header("trials", "sfls sweep, whole process", $"Optuna's journal, {OptunaTrials:N0} trials, less its start-up", "ratio");
        foreach ((int size, int trials) in sizes.Index())
        {
            double ours = Median(rates.Select(rate => rate.Ours[size]));
            Row($"{trials:N0}", $"{ours:F0} trials/s", $"{theirs:F0} trials/s", $"{ours / theirs:F1}");
        }

        return Task.CompletedTask;
    }

    public static Task AtScaleAsync(Workbench bench)
    {
        Header("near-empty trials", "sweep", "per trial", "peak memory", "store per trial", "status, whole process");
        foreach (int trials in new[] { 5_000, 50_000, 1_000_000 })
        {
            string file = Sweeps.NearEmpty(bench, trials), store = "";
            Ran[] sweeps = [.. Enumerable.Range(0, trials > 50_000 ? 1 : Sweeps.Rounds).Select(_ =>
                Run(bench.Sfls, ["sweep", file, "--store", store = Sweeps.NewStore(bench)], watchMemory: true))];
            double seconds = Median(sweeps.Select(sweep => sweep.Seconds));
            double status = Median(sweeps.Select(_ => Run(bench.Sfls, ["status", $"empty-{trials}", "--store", store]).Seconds));
            long bytes = new DirectoryInfo(store).EnumerateFiles().Sum(part => part.Length);
            Row($"{trials:N0}", $"{seconds:F1} s", $"{1e3 * seconds / trials:F2} ms",
                $"{Median(sweeps.Select(sweep => sweep.PeakBytes / 1e6)):F0} MB",
                $"{bytes / 1e3 / trials:F1} kB", $"{status:F2} s");
        }

        Console.WriteLine();
        Header("covtype, a pass each", "workers", "peak memory");
        foreach ((int trials, int workers) in new[] { (1, 1), (60, 2), (60, 8) })
        {
            string file = Sweeps.Write(bench, $"covtype-{trials}", $$"""
                problem: {kind: neyman-pearson, data: '{{bench.Plain("covtype")}}'}
                solver: {method: sfls, tau: 0.0001}
                budget: {passes: 1}
                grid: { {{Sweeps.Seeds(trials)}} }
                """);
            Ran sweep = Run(bench.Sfls, ["sweep", file, "--store", Sweeps.NewStore(bench), "--workers", $"{workers}"], watchMemory: true);
            Row(trials == 1 ? "1 trial" : $"{trials} trials", $"{workers}", $"{sweep.PeakBytes / 1e6:F0} MB");
        }

        return Task.CompletedTask;
    }
}
