using System.Text.Json.Nodes;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Data;

namespace Sfls.Algorithms.Models;

/// <summary>A block of weights for each class. The prediction is the class with the greatest score, or the first of several.</summary>
internal sealed class MultiClassifier : Classifier
{
    // Each feature's weights lie side by side, so that a row is walked once for all classes.
    private readonly double[] byFeature;
    private readonly NeymanPearsonLosses losses;

    public MultiClassifier(ClassifierParts parts)
        : base(parts)
    {
        (JsonObject problem, RowEncoding encoding, string[] classes, string[] positive, double[] x) = parts;
        losses = positive is [] ? new(problem, classes) : throw new InputException("this kind has no labels that count as yes.");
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

    public override string[] Guarantee =>
        ["Each limit is on a class's convex loss, not on its error rate. Training makes the limits hold on its own rows only."];

    public override Evaluation Evaluate(Examples examples, RowRole role)
    {
        // A label that training did not show has no block of weights, so its rows are always wrong.
        int[] blockOf = Array.ConvertAll(examples.Classes, label => Labels.IndexOf(Classes, label));
        int[] counts = examples.ClassCounts(), wrong = new int[counts.Length];
        double[] scores = new double[Classes.Length];
        for (int row = 0; row < examples.Rows.Count; row++)
        {
            int label = examples.ClassOf[row];
            wrong[label] += Score(examples.Rows, row, scores) == blockOf[label] ? 0 : 1;
        }

        Decisions argmax = new(
            "argmax", new("accuracy", examples.Rows.Count - wrong.Sum(), examples.Rows.Count),
            [.. examples.Classes.Select((label, c) => new Rate(label, wrong[c], counts[c]))], [], []);
        return Measure(examples, role, losses.Over(examples), Classes.Length, argmax);
    }

    protected override Prediction Predict(SparseRows rows, int row, RandomSource? random)
    {
        var scores = new double[Classes.Length];
        return new(Classes[Score(rows, row, scores)], scores);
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
