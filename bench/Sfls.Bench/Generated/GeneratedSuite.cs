using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Bench.Solving;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Generated;

/// <summary>The default method on every family of generated problems, with Clarabel to check the first of each.</summary>
internal static class GeneratedSuite
{
    private const int Seeds = 100, CheckedSeeds = 15;

    /// <summary>Clarabel's points miss their limits by about this much.</summary>
    private const double PeerTolerance = 1e-8;

    public static Task RunAsync(Workbench bench)
    {
        Header(
            "family", "proved impossible", "the rest", "prove 1%", "prove 0.01%", "median passes to 1%", "most passes",
            "furthest from Clarabel, %", "claims that it refutes");
        List<Outcome> all = [];
        foreach (string family in ProblemGenerator.Families)
        {
            GeneratedProblem[] problems = [.. Enumerable.Range(0, Seeds).Select(seed => ProblemGenerator.Make(family, seed))];
            JsonNode[] peers = Conic.Solve(bench, "CLARABEL", [.. problems[..CheckedSeeds].Select(problem => Write(bench, problem))]);
            Outcome[] outcomes = [.. problems.Select((problem, i) => Solve(problem.Build(), peers.ElementAtOrDefault(i)))];
            Report(family, outcomes);
            all.AddRange(outcomes);
        }
        Report("all", [.. all]);
        Console.WriteLine($"\nClarabel solved {all.Count(outcome => outcome.Optimum is not null)}, and found "
            + $"{all.Count(outcome => (string?)outcome.Peer?["status"] == "infeasible")} infeasible, "
            + $"of {all.Count(outcome => outcome.Peer is not null)}.");
        return Task.CompletedTask;
    }

    private static Outcome Solve(Problem problem, JsonNode? peer) =>
        new(Optimiser.Solve(problem), Optimiser.Solve(problem, budget: new() { Gap = 1e-4 }), peer);

    private static string Write(Workbench bench, GeneratedProblem problem)
    {
        JsonNode settings = problem.Settings.DeepClone();
        settings["data"] = bench.Derived($"{problem.Family} {problem.Seed}.csv", path => File.WriteAllText(path, problem.Table));
        return bench.Derived($"{problem.Family} {problem.Seed}.json", path => File.WriteAllText(path, settings.ToJsonString()));
    }

    private static void Report(string family, Outcome[] outcomes)
    {
        Outcome[] open = Array.FindAll(outcomes, outcome => outcome.Usual.Status != RunStatus.Infeasible);
        double[] passes = Array.ConvertAll(open, outcome => outcome.Usual.Passes!.Value);
        Row(
            family,
            $"{outcomes.Length - open.Length}",
            $"{open.Length}",
            $"{open.Count(outcome => outcome.Usual.Status == RunStatus.Converged)}",
            $"{open.Count(outcome => outcome.Narrow.Status == RunStatus.Converged)}",
            passes is [] ? "" : $"{Median(passes):0}",
            passes is [] ? "" : $"{passes.Max():0}",
            $"{100 * open.Max(outcome => outcome.TrueGap):0.00}",
            $"{outcomes.Count(outcome => outcome.IsRefuted)}");
    }

    private sealed record Outcome(RunResult Usual, RunResult Narrow, JsonNode? Peer)
    {
        /// <summary>The objective at Clarabel's point, if that meets the limits.</summary>
        public double? Optimum => (double?)Peer?["violation"] <= PeerTolerance ? (double?)Peer!["objective"] : null;

        public double? TrueGap => Optimum is { } optimum ? Math.Max(0, Gap.Relative(Usual.Objective, optimum)) : null;

        public bool IsRefuted => Optimum is { } optimum && new[] { Usual, Narrow }.Any(run =>
            run.Status == RunStatus.Infeasible
            || run.LowerBound > optimum + (PeerTolerance * (1 + run.Constraints.Sum(constraint => constraint.Multiplier))));
    }
}
