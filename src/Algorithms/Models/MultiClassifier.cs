using System.Text.Json.Nodes;
using Sfls.Algorithms.Data;

namespace Sfls.Algorithms.Models;

/// <summary>A block of weights for each class. The prediction is the class with the greatest score, or the first of several.</summary>
internal sealed class MultiClassifier : Classifier
{
    // Each feature's weights lie side by side, so that a row is walked once for all classes.
    private readonly double[] byFeature;
    private readonly double[] limits;
    private readonly double[][] costs;
    private readonly int objective;

    public MultiClassifier(JsonObject problem, RowEncoding encoding, string[] classes, double[] x) : base(problem, encoding, classes)
    {
        objective = Json.Text(problem["objective_class"]) is { } label ? Labels.IndexOf(classes, label) : 0;
        double sharedLimit = Json.TryNumber(problem["limits"]) ?? classes.Length - 1;
        limits = Array.ConvertAll(ByClass(problem["limits"]), limit => Json.TryNumber(limit) ?? sharedLimit);
        costs = Array.ConvertAll(ByClass(problem["costs"]), row => Array.ConvertAll(ByClass(row), cost => Json.TryNumber(cost) ?? 1));
        byFeature = new double[x.Length];
        for (int c = 0, width = encoding.Width; c < classes.Length; c++)
        {
            for (int feature = 0; feature < width; feature++)
            {
                byFeature[feature * classes.Length + c] = x[c * width + feature];
            }
        }
    }

    public override string[] ScoreNames => Array.ConvertAll(Classes, label => $"score {label}");

    public override Evaluation Evaluate(Examples examples, RowRole role)
    {
        // A label that training did not show has no block of weights, so its rows are always wrong and have no loss.
        int[] blockOf = Array.ConvertAll(examples.Classes, label => Labels.IndexOf(Classes, label));
        int[] counts = examples.ClassCounts(), wrong = new int[counts.Length];
        double[] scores = new double[Classes.Length], losses = new double[Classes.Length];
        for (int row = 0; row < examples.Rows.Count; row++)
        {
            int label = examples.ClassOf[row], own = blockOf[label];
            wrong[label] += Score(examples.Rows, row, scores) == own ? 0 : 1;
            for (int other = 0; own >= 0 && other < scores.Length; other++)
            {
                losses[own] += other == own ? 0 : costs[own][other] * Loss(scores[own] - scores[other]);
            }
        }

        return new(
            role,
            examples.Rows.Count,
            MeanLoss(objective),
            [.. Enumerable.Range(0, Classes.Length).Where(c => c != objective)
                .Select(c => new ConstraintValue($"class {Classes[c]}", MeanLoss(c), limits[c], null))],
            [new(
                "argmax",
                new("accuracy", examples.Rows.Count - wrong.Sum(), examples.Rows.Count),
                [.. examples.Classes.Select((label, c) => new Rate(label, wrong[c], counts[c]))],
                [],
                [])]);

        double MeanLoss(int block) =>
            block >= 0 && Array.IndexOf(blockOf, block) is >= 0 and var label ? losses[block] / counts[label] : double.NaN;
    }

    protected override Prediction Predict(SparseRows rows, int row, RandomSource? random)
    {
        var scores = new double[Classes.Length];
        return new(Classes[Score(rows, row, scores)], scores);
    }

    private JsonNode?[] ByClass(JsonNode? map)
    {
        var values = new JsonNode?[Classes.Length];
        foreach ((string label, JsonNode? value) in map as JsonObject ?? [])
        {
            int c = Labels.IndexOf(Classes, label);
            values[c >= 0 ? c : throw new InputException($"there is no class {Wording.Quote(label)}.")] = value;
        }

        return values;
    }

    /// <summary>Fills in a row's scores, and gives the class that it is taken for.</summary>
    private int Score(SparseRows rows, int row, double[] scores)
    {
        Array.Clear(scores);
        for (int entry = rows.Start[row]; entry < rows.Start[row + 1]; entry++)
        {
            double value = rows.ValueAt(entry);
            ReadOnlySpan<double> weights = byFeature.AsSpan(rows.Index[entry] * scores.Length, scores.Length);
            for (int c = 0; c < weights.Length; c++)
            {
                scores[c] += value * weights[c];
            }
        }

        int best = 0;
        for (int c = 1; c < scores.Length; c++)
        {
            best = scores[c] > scores[best] ? c : best;
        }

        return best;
    }
}
