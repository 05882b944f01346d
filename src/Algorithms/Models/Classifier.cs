using System.Text.Json.Nodes;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Models;

internal sealed record Prediction(string Label, double[] Scores);

/// <summary>All that a model file keeps of a classifier.</summary>
/// <param name="Problem">The problem's settings.</param>
/// <param name="Encoding">How rows become features.</param>
/// <param name="Classes">The training labels, in order.</param>
/// <param name="Positive">The labels that count as yes, or none where each class has a block of weights.</param>
/// <param name="X">The weights.</param>
internal sealed record ClassifierParts(JsonObject Problem, RowEncoding Encoding, string[] Classes, string[] Positive, double[] X);

/// <summary>Linear scores of encoded rows, and the labels that they stand for.</summary>
internal abstract class Classifier(ClassifierParts parts)
{
    public ClassifierParts Parts => parts;

    public RowEncoding Encoding => parts.Encoding;

    public string[] Classes => parts.Classes;

    /// <summary>What its limits promise about its decisions, and what they do not.</summary>
    public abstract string[] Guarantee { get; }

    /// <summary>Where it has a randomised form, what is lost by predicting without it. Otherwise null.</summary>
    public virtual string? UnrandomisedNote => null;

    /// <summary>Whether its limits are about the rates among positive rows.</summary>
    public virtual bool ComparesTruePositives => false;

    /// <summary>The name of each of a prediction's scores.</summary>
    public abstract string[] ScoreNames { get; }

    /// <summary>A prediction for each row of a file, made as it is read.</summary>
    /// <param name="file">The rows.</param>
    /// <param name="dialect">How they are written, if that is known.</param>
    /// <param name="random">The draws of a randomised classifier, or null for the thresholded one.</param>
    /// <param name="notes">Receives what the user should know, once every row has been read.</param>
    public IEnumerable<Prediction> Predict(DataFile file, TableDialect dialect, RandomSource? random, List<string> notes)
    {
        foreach (SparseRows rows in Encoding.Stream(file, dialect, notes))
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

    /// <summary>The functions that training worked on, measured on these rows, beside the real rates.</summary>
    protected Evaluation Measure(Examples examples, RowRole role, RowFunctions functions, int blocks, params Decisions[] rates)
    {
        double[] values = functions.At(parts.X, blocks);
        return new(
            role, examples.Rows.Count, values[0],
            [.. functions.Constraints.Select((constraint, i) =>
                new ConstraintValue(constraint.Name, values[i + 1], constraint.Limit, null))],
            rates);
    }
}
