using System.Text.Json.Nodes;
using Sfls.Algorithms.Data;

namespace Sfls.Algorithms.Linear;

/// <summary>A multi-class classifier that minimises one class's loss, under a limit on each of the others'.</summary>
internal static class NeymanPearson
{
    public static ProblemKind Kind { get; } = new(
        "neyman-pearson",
        [
            .. DataKeys.Common,
            new("objective_class", KeyType.Text, "The class whose loss is minimised. Default: the least label."),
            new("limits", KeyType.NumberOrMap,
                "The largest loss of each other class: one number, or a map from class. Default: classes - 1.") { Min = 0 },
            new("costs", KeyType.NumberTable,
                "The cost of taking one class for another, as {true class: {predicted class: cost}}. Default: 1.")
            {
                Min = 0,
                Max = 1e9,
            },
            .. ClassifierKeys.All,
        ],
        (spec, inputs) => Build(spec, ClassifierKeys.Load(spec, inputs, DataKeys.Common)));

    public static LinearProblem Build(ProblemSpec spec, TrainingData data)
    {
        Examples train = data.Train;
        int classes = train.Classes.Length;
        int objective = Json.Text(spec.Settings["objective_class"]) is { } label ? FindClass(train, label, "problem.objective_class") : 0;
        int[] order = [objective, .. Enumerable.Range(0, classes).Where(c => c != objective)];
        double[] limits = Limits(spec.Settings["limits"], train, objective);
        double[][] costs = Costs(spec.Settings["costs"], train);
        var table = RowLayouts.Of(train);
        return new(
            data,
            new(Math.Max(1, train.Rows.Width), classes, ClassifierKeys.Radius(spec)),
            [.. order.Select((c, function) =>
                new Source(
                    table, table.RowsByClass[c], new ClassLoss(c, costs[c], ClassifierKeys.IsLogistic(spec)), [new(0, function, 1)]))],
            [.. order.Skip(1).Select(c => new Constraint($"class {train.Classes[c]}", limits[c]))],
            train.Rows.Count,
            new(Tau: 0.05, Inner: 100, Batch: Math.Max(1, 1000 / classes)));
    }

    private static double[] Limits(JsonNode? given, Examples train, int objective)
    {
        double[] limits = [.. Enumerable.Repeat(Json.TryNumber(given) ?? (train.Classes.Length - 1), train.Classes.Length)];
        foreach ((int c, string path, JsonNode? limit) in ByClass(given, train, "problem.limits"))
        {
            limits[c] = c != objective
                ? Json.Number(limit)
                : throw InputException.At(path, "this class is the objective, so it takes no limit.");
        }
        return limits;
    }

    private static double[][] Costs(JsonNode? given, Examples train)
    {
        int classes = train.Classes.Length;
        double[][] costs = [.. Enumerable.Range(0, classes).Select(own =>
            Enumerable.Range(0, BallsDomain.StrideOf(classes)).Select(lane => lane < classes && lane != own ? 1.0 : 0).ToArray())];
        foreach ((int own, string rowPath, JsonNode? row) in ByClass(given, train, "problem.costs"))
        {
            foreach ((int predicted, string path, JsonNode? cost) in ByClass(row, train, rowPath))
            {
                costs[own][predicted] = predicted != own || Json.Number(cost) == 0
                    ? Json.Number(cost)
                    : throw InputException.At(path, "a right prediction can have no cost.");
            }
        }
        return costs;
    }

    private static IEnumerable<(int Class, string Path, JsonNode? Value)> ByClass(JsonNode? map, Examples train, string section)
    {
        HashSet<int> seen = [];
        foreach ((string label, JsonNode? value) in map as JsonObject ?? [])
        {
            string path = $"{section}.{label}";
            int c = FindClass(train, label, path);
            yield return seen.Add(c) ? (c, path, value) : throw InputException.At(path, "this class is named twice.");
        }
    }

    private static int FindClass(Examples train, string label, string path) =>
        train.IndexOfClass(label) is var c and >= 0
            ? c
            : throw InputException.At(
                path, $"the data has no class '{label}'. Its classes are {string.Join(", ", train.Classes.Take(40))}.");
}
