using System.Text.Json.Nodes;
using Sfls.Algorithms.Domains;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Linear;

/// <summary>The paper's multi-class problem: one class's loss, under a limit on each of the others'.</summary>
internal sealed class NeymanPearsonLosses
{
    private readonly string[] classes;
    private readonly int objective;
    private readonly double[] limits;
    private readonly double[][] costs;
    private readonly bool logistic;

    /// <param name="problem">The problem's settings.</param>
    /// <param name="classes">The training labels, each of which has a block of weights.</param>
    public NeymanPearsonLosses(JsonObject problem, string[] classes)
    {
        this.classes = classes;
        objective = Json.Text(problem["objective_class"]) is { } label ? FindClass(label, "problem.objective_class") : 0;
        limits = Limits(problem["limits"]);
        costs = Costs(problem["costs"]);
        logistic = RowLoss.IsLogistic(problem);
    }

    /// <summary>Rows of a label that training did not show have no block of weights, and so no loss.</summary>
    public RowFunctions Over(Examples examples)
    {
        var table = RowLayouts.Of(examples);
        int[] RowsOf(int c) => examples.IndexOfClass(classes[c]) is var place and >= 0 ? table.RowsByClass[place] : [];
        int[] order = [objective, .. Enumerable.Range(0, classes.Length).Where(c => c != objective)];
        return new(
            [.. order.Select((c, function) => new Source(table, RowsOf(c), new ClassLoss(c, costs[c], logistic), [new(0, function, 1)]))],
            [.. order.Skip(1).Select(c => new Constraint($"class {classes[c]}", limits[c]))]);
    }

    private double[] Limits(JsonNode? given)
    {
        double[] all = [.. Enumerable.Repeat(Json.TryNumber(given) ?? (classes.Length - 1), classes.Length)];
        foreach ((int c, string path, JsonNode? limit) in ByClass(given, "problem.limits"))
        {
            all[c] = c != objective
                ? Json.Number(limit)
                : throw InputException.At(path, "this class is the objective, so it takes no limit.");
        }
        return all;
    }

    private double[][] Costs(JsonNode? given)
    {
        double[][] all = [.. classes.Select((_, own) => Enumerable.Range(0, BallsDomain.StrideOf(classes.Length))
            .Select(lane => lane < classes.Length && lane != own ? 1.0 : 0).ToArray())];
        foreach ((int own, string rowPath, JsonNode? row) in ByClass(given, "problem.costs"))
        {
            foreach ((int predicted, string path, JsonNode? cost) in ByClass(row, rowPath))
            {
                all[own][predicted] = predicted != own || Json.Number(cost) == 0
                    ? Json.Number(cost)
                    : throw InputException.At(path, "a right prediction can have no cost.");
            }
        }
        return all;
    }

    private IEnumerable<(int Class, string Path, JsonNode? Value)> ByClass(JsonNode? map, string section)
    {
        HashSet<int> seen = [];
        foreach ((string label, JsonNode? value) in map as JsonObject ?? [])
        {
            string path = $"{section}.{label}";
            int c = FindClass(label, path);
            yield return seen.Add(c) ? (c, path, value) : throw InputException.At(path, "this class is named twice.");
        }
    }

    private int FindClass(string label, string path) => Labels.IndexOf(classes, label) is var c and >= 0
        ? c
        : throw InputException.At(path, $"the data has no class '{label}'. Its classes are {string.Join(", ", classes.Take(40))}.");
}
