using System.Text.Json.Nodes;
using Sfls.Algorithms.Data;
using Sfls.Algorithms.Data.Tables;
using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Models;

internal sealed record Prediction(string Label, double[] Scores);

/// <summary>Linear scores of encoded rows, and the labels that they stand for.</summary>
/// <param name="problem">The problem's settings.</param>
/// <param name="encoding">How rows become features.</param>
/// <param name="classes">The training labels, in order.</param>
internal abstract class Classifier(JsonObject problem, RowEncoding encoding, string[] classes)
{
    private readonly bool logistic = Json.Text(problem["loss"]) == "logistic";

    public RowEncoding Encoding => encoding;

    public string[] Classes => classes;

    /// <summary>The name of each of a prediction's scores.</summary>
    public abstract string[] ScoreNames { get; }

    /// <summary>The classifier that a run on some data gives.</summary>
    public static Classifier Of(JsonObject problem, TrainingData data, double[] x) =>
        Of(problem, data.Encoding, data.Train.Classes, Array.FindAll(data.Train.Classes, data.IsPositive), x);

    /// <summary>A yes-or-no classifier if any label is positive, and otherwise one with a block of x for each class.</summary>
    public static Classifier Of(JsonObject problem, RowEncoding encoding, string[] classes, string[] positive, double[] x) =>
        positive.Length > 0
            ? new FairClassifier(problem, encoding, classes, positive, x)
            : new MultiClassifier(problem, encoding, classes, x);

    /// <summary>A prediction for each row of a file, made as it is read.</summary>
    /// <param name="file">The rows.</param>
    /// <param name="dialect">How they are written, if that is known.</param>
    /// <param name="random">The draws of a randomised classifier, or null for the thresholded one.</param>
    /// <param name="notes">Receives what the user should know, once every row has been read.</param>
    public IEnumerable<Prediction> Predict(DataFile file, TableDialect dialect, RandomSource? random, List<string> notes)
    {
        foreach (SparseRows rows in encoding.Stream(file, dialect, notes))
        {
            for (int row = 0; row < rows.Count; row++)
            {
                yield return Predict(rows, row, random);
            }
        }
    }

    public abstract Evaluation Evaluate(Examples examples, RowRole role);

    /// <summary>Measures the rows that the problem was built from, and its held-out ones.</summary>
    public List<Evaluation> Evaluate(TrainingData data)
    {
        List<Evaluation> parts = ReferenceEquals(data.Train, data.Constraint)
            ? [Evaluate(data.Train, RowRole.Training)]
            : [Evaluate(data.Train, RowRole.Objective), Evaluate(data.Constraint, RowRole.Constraint)];
        if (data.Test is not null)
        {
            parts.Add(Evaluate(data.Test, RowRole.HeldOut));
        }

        return parts;
    }

    protected abstract Prediction Predict(SparseRows rows, int row, RandomSource? random);

    /// <summary>The problem's loss for a row that is on the right side by this margin.</summary>
    protected double Loss(double margin) => Surrogate.Value(logistic ? -margin : 1 - margin, logistic);
}
