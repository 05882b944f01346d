using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Data;

namespace Sfls.Bench.Solving;

/// <summary>Builds the benchmarks' problems in this process.</summary>
internal static class Problems
{
    public static Problem Fairness(Workbench bench, int group) => Build(new()
    {
        ["kind"] = "fairness",
        ["data"] = bench.Plain("a9a"),
        ["constraint_data"] = bench.Plain("a9a.t"),
        ["group"] = group,
    });

    public static Problem Classes(string file, int objective, double? limits = null) =>
        Build(new() { ["kind"] = "neyman-pearson", ["data"] = file, ["objective_class"] = objective, ["limits"] = limits });

    public static Problem Inventory(double holding, double disposal, double backlog) => Build(new()
    {
        ["kind"] = "inventory",
        ["pairs"] = Workbench.Data("inventory-pairs.csv"),
        ["holding"] = holding,
        ["disposal"] = disposal,
        ["backlog"] = backlog,
    });

    private static Problem Build(JsonObject settings)
    {
        ProblemKinds kinds = new();
        return kinds.Resolve(settings, path => DataFile.Local(path)).Build(new(file => DataFile.Local(file.Name), cache: null));
    }
}
