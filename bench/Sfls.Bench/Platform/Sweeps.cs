namespace Sfls.Bench.Platform;

/// <summary>Experiment files for the platform's suites, and fresh stores to run them in.</summary>
internal static class Sweeps
{
    public const int Rounds = 3;

    public static string Seeds(int count) => $"seed: [{string.Join(',', Enumerable.Range(0, count))}]";

    public static string Write(Workbench bench, string name, string text) =>
        bench.Derived($"{name}.yaml", path => File.WriteAllText(path, text));

    /// <summary>Trials of one step on four rows, so that all their cost is the platform's.</summary>
    public static string NearEmpty(Workbench bench, int trials)
    {
        bench.Derived("four-rows", path => File.WriteAllText(path, "1 1:1 3:0.5\n1 1:0.8 2:0.1\n-1 2:1\n-1 2:0.7 3:0.2\n"));
        return Write(bench, $"empty-{trials}", $$"""
            problem: {kind: neyman-pearson, data: four-rows}
            solver: {method: sfls, batch: 1}
            budget: {steps: 1}
            grid: {tau: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], {{Seeds(trials / 10)}}}
            """);
    }

    public static string NewStore(Workbench bench) => Path.Combine(bench.Scratch, $"store-{Guid.NewGuid():N}");

    public static Ran Run(Workbench bench, string file, params string[] options) =>
        Workbench.Run(bench.Sfls, ["sweep", file, "--store", NewStore(bench), .. options]);
}
