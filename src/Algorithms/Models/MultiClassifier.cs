using System.Text.Json.Nodes;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Runs;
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
        byFeature = Scoring.Transpose(x, classes.Length, encoding.Width, encoding.Width);
    }

    public override string[] ScoreNames => Array.ConvertAll(Classes, label => $"score {label}");

    public override string[] Guarantee =>
        ["Each limit is on a class's convex loss, not on its error rate. Training makes the limits hold on its own rows only."];

    public override Evaluation Evaluate(Examples examples, RowRole role)
    {
        // A label that training did not show has no block of weights, so its rows are always wrong.
        int[] blockOf = Array.ConvertAll(examples.Classes, label => Labels.IndexOf(Classes, label));
        var counts = new RowMass[blockOf.Length];
        double[] wrong = new double[blockOf.Length];
        double[] scores = new double[Classes.Length];
        HashSet<int> given = [];
        for (int row = 0; row < examples.Rows.Count; row++)
        {
            int label = examples.ClassOf[row], decision = Score(examples.Rows, row, scores);
            counts[label] += examples.MassOf(row);
            wrong[label] += decision == blockOf[label] ? 0 : examples.MassOf(row).Weight;
            given.Add(decision);
        }

        Decisions argmax = new(
            "argmax", new("accuracy", RowMass.Sum(counts).Weight - wrong.Sum(), RowMass.Sum(counts)),
            [.. examples.Classes.Select((label, c) => new Rate(label, wrong[c], counts[c]))], [], [])
        {
            OnlyAnswer = given.Count == 1 ? Classes[given.First()] : null,
        };
        return Measure(examples, role, losses.Over(examples), Classes.Length, argmax);
    }

    protected override LimitSample[] SampleLimits(Examples examples) => Pooling.Sample(losses.Over(examples), Parts.X, Classes.Length);

    protected override Prediction Predict(SparseRows rows, int row, double? draw)
    {
        var scores = new double[Classes.Length];
        return new(Classes[Score(rows, row, scores)], scores);
    }

    /// <summary>Fills in a row's scores, and gives the class that it is taken for.</summary>
    private int Score(SparseRows rows, int row, double[] scores) => Scoring.Decide(rows, row, byFeature, scores.Length, scores);
}
