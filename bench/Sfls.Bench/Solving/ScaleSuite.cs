using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Solving;

/// <summary>One solve at the usual size and at ten times it, on equal steps.</summary>
internal static class ScaleSuite
{
    public static Task RunAsync(Workbench bench)
    {
        string covtype = bench.Scaled("covtype"), tenfold = bench.Derived("covtype.tenfold", path =>
        {
            byte[] once = File.ReadAllBytes(covtype);
            for (int copy = 0; copy < 10; copy++)
            {
                File.AppendAllBytes(path, once);
            }
        });
        Header("problem", "load, s", "µs a step", "whole process, s", "peak memory, MB");
        foreach ((string name, string file) in new[] { ("581,012 rows", covtype), ("5,810,120 rows", tenfold) })
        {
            Measure(
                bench, $"covtype, {name}, sfls, 20,000 steps", "neyman-pearson", "--data", file, "--method", "sfls", "--steps", "20000");
            Measure(bench, $"covtype, {name}, adaptive, 10 passes", "neyman-pearson", "--data", file, "--passes", "10");
        }
        foreach (string pairs in new[] { "500", "5000" })
        {
            Measure(bench, $"inventory, {pairs} pairs, sfls, 20,000 steps",
                "inventory", "--pairs", pairs, "--method", "sfls", "--steps", "20000");
        }
        return Task.CompletedTask;
    }

    private static void Measure(Workbench bench, string name, params string[] arguments)
    {
        Ran[] runs = [.. Enumerable.Range(0, 3).Select(_ => Run(bench.Sfls, ["solve", .. arguments, "--json"], watchMemory: true))];
        Row(
            name,
            $"{Median(runs.Select(ran => (double)ran.Json["seconds"]!["load"]!)):0.00}",
            $"{Median(runs.Select(ran => 1e6 * (double)ran.Json["seconds"]!["solve"]! / (double)ran.Json["steps"]!)):0.0}",
            $"{Median(runs.Select(ran => ran.Seconds)):0.00}",
            $"{Median(runs.Select(ran => ran.PeakBytes / 1e6)):0}");
    }
}
