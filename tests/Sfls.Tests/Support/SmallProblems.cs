using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Data;

namespace Sfls.Tests.Support;

/// <summary>A labelled row, held densely so that tests can do its arithmetic by hand.</summary>
internal sealed record DenseRow(int Label, double[] Features)
{
    public double Dot(IReadOnlyList<double> x, int block = 0) =>
        Features.Select((value, j) => value * x[(block * Features.Length) + j]).Sum();
}

/// <summary>Small built-in problems on made-up data. Settings are JSON, with single quotes for readability.</summary>
internal static class SmallProblems
{
    public static JsonObject Parse(string json) => JsonNode.Parse(json.Replace('\'', '"')).AsObject();

    public static SolverSettings Settings(string json) => SolverKeys.Read(Parse(json));

    /// <summary>
    /// Rows with labels 1 to <paramref name="classes"/>. Feature 1 is a group's mark, and the others lean towards the label.
    /// </summary>
    public static DenseRow[] Rows(int seed, int count, int features, int classes, double density = 1)
    {
        Random random = new(seed);
        double Feature(int row, int j) =>
            j == 0 ? (row < 2 * classes ? row / classes : random.NextDouble() < 0.3 + (0.4 * (row % classes) / classes) ? 1 : 0)
            : row > 0 && random.NextDouble() > density ? 0
            : Math.Round((2 * random.NextDouble()) - 1 + ((row + j) % classes == 0 ? 0.5 : 0), 3) + 1e-4;
        return [.. Enumerable.Range(0, count).Select(
            row => new DenseRow(1 + (row % classes), [.. Enumerable.Range(0, features).Select(j => Feature(row, j))]))];
    }

    public static string Libsvm(IEnumerable<DenseRow> rows) =>
        string.Concat(rows.Select(row => row.Label.ToString(CultureInfo.InvariantCulture)
        + string.Concat(row.Features.Select((value, j) => value == 0 ? "" : FormattableString.Invariant($" {j + 1}:{value:R}"))) + "\n"));

    public static Problem Fairness(DenseRow[] rows, string more = "") =>
        Build($"{{'kind':'fairness','data':'rows','group':1{more}}}", Libsvm(rows));

    public static Problem Classes(DenseRow[] rows, string more = "") =>
        Build($"{{'kind':'neyman-pearson','data':'rows'{more}}}", Libsvm(rows));

    public static Problem Inventory(string more = ",'pairs':30") => Build($"{{'kind':'inventory'{more}}}", "");

    /// <summary>One problem of each kind, by name, so that a theory can run over them.</summary>
    public static Problem Named(string name) => name switch
    {
        "fairness" => Fairness(Rows(1, 300, 6, 2)),
        "classes" => Classes(Rows(2, 300, 5, 3)),
        "infeasible start" => Classes(Rows(2, 300, 5, 3), ",'limits':1.5,'loss':'logistic','costs':{'2':{'1':2}}"),
        "wide" => Classes(Rows(3, 60, 1500, 5, density: 0.01), ",'radius':0.5"),
        "sampled" => new SampledProjection(),
        _ => Inventory(),
    };

    /// <summary>Builds a problem whose every file has the given text.</summary>
    public static Problem Build(string json, string text) =>
        Build(Parse(json), name => new(name, () => new MemoryStream(Encoding.UTF8.GetBytes(text))));

    public static Problem Build(JsonObject settings, Func<string, DataFile> locate)
    {
        ProblemKinds kinds = new();
        return kinds.Resolve(settings, locate).Build(new(file => locate(file.Name), cache: null));
    }

    /// <summary>The objective and worst violation of a hinge-loss fairness problem, straight from its definition.</summary>
    public static (double Objective, double Violation) FairnessByHand(DenseRow[] rows, IReadOnlyList<double> x, double kappa = 0.95)
    {
        double Mean(bool marked, int sign) =>
            rows.Where(row => row.Features[0] != 0 == marked).Average(row => Math.Max(0.5 + (sign * row.Dot(x)), 0));
        return (
            rows.Average(row => Math.Max(1 - ((row.Label == 2 ? 1 : -1) * row.Dot(x)), 0)),
            Math.Max(Mean(true, 1) + (Mean(false, -1) / kappa), Mean(false, 1) + (Mean(true, -1) / kappa)) - (1 / kappa));
    }

    /// <summary>A class's Neyman-Pearson loss, straight from its definition.</summary>
    public static double ClassLossByHand(
        DenseRow[] rows, IReadOnlyList<double> x, int label, Func<int, double, double> lossOfMargin = null) =>
        rows.Where(row => row.Label == label).Average(
            row => Enumerable.Range(1, x.Count / row.Features.Length).Where(other => other != label)
            .Sum(
                other => (lossOfMargin ?? ((_, margin) => Math.Max(1 - margin, 0)))(other, row.Dot(x, label - 1) - row.Dot(x, other - 1))));
}
