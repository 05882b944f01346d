using System.Text.Json.Nodes;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Solving;

/// <summary>The default method's whole process, beside an earlier release's and beside two conic solvers.</summary>
internal static class ReleaseSuite
{
    private const int Runs = 3;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private static readonly string[] ConicSolvers = ["SCS", "CLARABEL"];

    public static Task AgainstReleaseAsync(Workbench bench)
    {
        string release = Environment.GetEnvironmentVariable("SFLS_RELEASE")
            ?? throw new BenchException("Set SFLS_RELEASE to the published program of the release to compare with.");
        Header("work", "release, s", "now, s", "times faster", "release, MB", "now, MB", "release's answer", "answer now");
        foreach ((string name, JsonObject problem, JsonObject budget) in Works(bench))
        {
            JsonObject experiment = new() { ["problem"] = problem, ["budget"] = budget };
            string[] solve = ["solve", Write(bench, $"{name}.yaml", experiment), "--json"];
            (Ran Old, Ran New)[] runs = [.. Enumerable.Range(0, Runs).Select(
                _ => (Run(release, solve, watchMemory: true), Run(bench.Sfls, solve, watchMemory: true)))];
            double before = Median(runs.Select(run => run.Old.Seconds)), now = Median(runs.Select(run => run.New.Seconds));
            Row(name, $"{before:0.00}", $"{now:0.00}", $"{before / now:0.0}",
                $"{runs.Max(run => run.Old.PeakBytes) / 1e6:0}", $"{runs.Max(run => run.New.PeakBytes) / 1e6:0}",
                Answer(runs[0].Old.Json), Answer(runs[0].New.Json));
        }
        return Task.CompletedTask;
    }

    public static Task AgainstConicAsync(Workbench bench)
    {
        Header(["work", .. ConicSolvers]);
        foreach ((string name, JsonObject problem, _) in Works(bench))
        {
            string file = Write(bench, $"{name}.json", problem);
            Row([name, .. ConicSolvers.Select(solver => Conic.Solve(bench, solver, [file], Patience) switch
            {
                [var answer] when answer["objective"] is not null =>
                    $"{(double)answer["seconds"]!:0.0} s: {(double)answer["objective"]!:G7}, violation {(double)answer["violation"]!:G1}",
                [var answer] => $"{answer["status"]}",
                _ => "unfinished",
            })]);
        }
        return Task.CompletedTask;
    }

    private static string Write(Workbench bench, string name, JsonObject json) =>
        bench.Derived(name, path => File.WriteAllText(path, json.ToJsonString()));

    private static string Answer(JsonNode run) => $"{(double)run["objective"]!:G7}, bound {(double)run["lower_bound"]!:G7}";

    private static IEnumerable<(string Name, JsonObject Problem, JsonObject Budget)> Works(Workbench bench)
    {
        static JsonObject Classes(string file, double limits) =>
            new() { ["kind"] = "neyman-pearson", ["data"] = file, ["objective_class"] = 1, ["limits"] = limits };
        yield return (
            "a9a by sex, to 1e-6",
            new() { ["kind"] = "fairness", ["data"] = bench.Plain("a9a"), ["constraint_data"] = bench.Plain("a9a.t"), ["group"] = 72 },
            new() { ["gap"] = 1e-6 });
        yield return ("connect-4, to 1%", Classes(bench.Plain("connect-4"), 2), new() { ["gap"] = 0.01 });
        yield return ("scaled covtype, limits 1.5, to 1%", Classes(bench.Scaled("covtype"), 1.5), new() { ["gap"] = 0.01 });
        yield return ("letter, limits 3, to 1%", Classes(bench.Plain("letter.scale"), 3), new() { ["gap"] = 0.01 });
        yield return ("news20, limits 9.5, 50 passes", Classes(bench.Plain("news20"), 9.5), new() { ["passes"] = 50 });
    }
}
