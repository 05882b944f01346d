using System.Text.Json.Nodes;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Solving;

/// <summary>The published program beside the C baseline, turn by turn, at the paper's settings and on equal steps.</summary>
internal static class SpeedSuite
{
    private const int Runs = 3;

    public static Task RunAsync(Workbench bench)
    {
        string a9a = bench.Plain("a9a"), a9aTest = bench.Plain("a9a.t"), pairs = Workbench.Data("inventory-pairs.csv");
        string[] fairness = ["fairness", "--data", a9a, "--constraint-data", a9aTest, "--group", "72"];
        string[] fairnessInC = ["fairness", a9a, a9aTest, "72", "300"];
        Header("what", "baseline, s", "Sfls, s", "times faster", "Sfls's objective");
        Solve(bench, "a9a", fairnessInC, [.. fairness, "--tau", "0.1"]);
        Classes(bench, "connect-4", bench.Plain("connect-4"), "0.05", "200", "3");
        List<(Ran Baseline, Ran Ours)> covtype = Classes(bench, "covtype, scaled", bench.Scaled("covtype"), "0.05", "100", "7");
        Classes(bench, "news20", bench.Plain("news20"), "1", "200", "20");
        Solve(bench, "inventory", ["inventory", pairs, "20000"], ["inventory", "--pairs", pairs, "--tau", "5"]);
        Compare("loading covtype, scaled", covtype, ran => (double)ran.Json["load_seconds"]!, ran => (double)ran.Json["seconds"]!["load"]!);
        Compare(
            "a9a to a proved 1%, whole process",
            [.. Enumerable.Range(0, Runs + 2).Select(
                _ => (Run(bench.Baseline, fairnessInC), Run(bench.Sfls, ["solve", .. fairness, "--json"])))],
            ran => ran.Seconds,
            ran => (string)ran.Json["status"]! == "converged" ? ran.Seconds : double.NaN);
        return Task.CompletedTask;
    }

    private static List<(Ran Baseline, Ran Ours)> Classes(
        Workbench bench, string name, string file, string tau, string passes, string level) =>
        Solve(bench, name, ["neyman-pearson", file, "1", tau, passes],
            ["neyman-pearson", "--data", file, "--objective-class", "1", "--tau", tau, "--level", level]);

    private static List<(Ran Baseline, Ran Ours)> Solve(Workbench bench, string name, string[] inC, string[] ours)
    {
        List<(Ran Baseline, Ran Ours)> runs = [];
        for (int run = 0; run < Runs; run++)
        {
            Ran baseline = Run(bench.Baseline, inC);
            string steps = baseline.Json["steps"]!.ToString();
            runs.Add((baseline, Run(bench.Sfls, ["solve", .. ours, "--steps", steps, "--json"])));
        }
        Compare($"solving {name}", runs, ran => (double)ran.Json["solve_seconds"]!, ran => (double)ran.Json["seconds"]!["solve"]!);
        return runs;
    }

    private static void Compare(string what, List<(Ran Baseline, Ran Ours)> runs, Func<Ran, double> ofBaseline, Func<Ran, double> ofOurs)
    {
        double baseline = Median(runs.Select(run => ofBaseline(run.Baseline))), ours = Median(runs.Select(run => ofOurs(run.Ours)));
        JsonNode result = runs[0].Ours.Json;
        Row(what, $"{baseline:0.000}", $"{ours:0.000}", $"{baseline / ours:0.0}", $"{(double)result["objective"]!:G5}");
    }
}
