using System.Text.Json.Nodes;
using Sfls.Algorithms.Models;
using Sfls.Bench.Inventory.Reference;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Inventory;

/// <summary><c>pairs: all</c>, against value iteration where that can be done, and otherwise against the best order-up-to policy.</summary>
internal static class InventorySuite
{
    private const int RandomSystems = 3, Runs = 2000;

    public static Task ShortStatesAsync(Workbench bench)
    {
        Header("holding, disposal, backlog, purchase, lost sale", "least cost", "proved bound", "policy", "whole process, s");
        InventorySystem paper = new();
        Random random = new(0);
        InventorySystem[] systems =
        [
            paper, paper with { Holding = 5, Backlog = 8 }, paper with { Disposal = 5 },
            .. Enumerable.Range(0, RandomSystems).Select(_ => paper.WithRandomCosts(random)),
        ];
        foreach (InventorySystem system in systems)
        {
            Ran ran = Solve(bench, system);
            double least = ValueIteration.LeastCost(system, step: 0.5);
            string Against(double cost) => $"{cost:F1} ({100 * ((cost / least) - 1):+0.00;-0.00}%)";
            Row(
                $"{system.Holding}, {system.Disposal}, {system.Backlog}, {system.Purchase}, {system.LostSale}", $"{least:F1}",
                Against((double)ran.Json["value_bound"]!), Against((double)ran.Json["policy_cost"]!["mean"]!), $"{ran.Seconds:F1}");
        }
        return Task.CompletedTask;
    }

    public static Task LongStatesAsync(Workbench bench)
    {
        Header("lifetime, lead time", "proved bound", "policy", "gap", "best order-up-to (level)", "whole process, s");
        foreach (int periods in new[] { 3, 5 })
        {
            InventorySystem system = new() { Lifetime = periods, LeadTime = periods };
            Ran ran = Solve(bench, system);
            JsonNode model = JsonNode.Parse(File.ReadAllText((string)ran.Json["model"]!))!;
            InventoryAnswer answer = InventoryAnswer.Of(model["problem"]!.AsObject(), [.. model["x"]!.AsArray().Select(x => (double)x!)])!;
            Simulation simulation = new(system, Runs, seed: 1);
            double bound = (double)ran.Json["value_bound"]!, cost = simulation.Cost(state => answer.Order(state));
            double level = simulation.BestLevel();
            Row(
                $"{periods}, {periods}", $"{bound:F1}", $"{cost:F1}", $"{100 * ((cost / bound) - 1):F1}%",
                $"{simulation.Cost(simulation.OrderUpTo(level)):F1} ({level})", $"{ran.Seconds:F0}");
        }
        return Task.CompletedTask;
    }

    private static Ran Solve(Workbench bench, InventorySystem system)
    {
        string file = Path.Combine(bench.Scratch, "inventory.json");
        File.WriteAllText(file, new JsonObject { ["problem"] = system.Settings }.ToJsonString());
        return Run(bench.Sfls, ["solve", file, "--out", Path.Combine(bench.Scratch, "policy"), "--json"]);
    }
}
