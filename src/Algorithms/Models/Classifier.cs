using System.Text.Json.Nodes;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Runs;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Models;

internal sealed record Prediction(string Label, double[] Scores)
{
    /// <summary>The cells that were carried along from the row.</summary>
    public string[] Kept { get; init; } = [];
}

/// <summary>All that a model file keeps of a classifier.</summary>
/// <param name="Problem">The problem's settings.</param>
/// <param name="Encoding">How rows become features.</param>
/// <param name="Classes">The training labels, in order.</param>
/// <param name="Positive">The labels that count as yes, or none where each class has a block of weights.</param>
/// <param name="X">The weights.</param>
internal sealed record ClassifierParts(JsonObject Problem, RowEncoding Encoding, string[] Classes, string[] Positive, double[] X)
{
    /// <summary>The weights of the same model fitted with no rules, or none.</summary>
    public double[] Unconstrained { get; init; } = [];
}

/// <summary>Linear scores of encoded rows, and the labels that they stand for.</summary>
internal abstract class Classifier(ClassifierParts parts)
{
    /// <summary>A model that mends less than this share of the majority class's errors is of no use.</summary>
    private const double LeastGain = 0.05;

    public ClassifierParts Parts => parts;

    public RowEncoding Encoding => parts.Encoding;

    public string[] Classes => parts.Classes;

    /// <summary>The first version of the model file that can hold it.</summary>
    public virtual int FormatVersion => Encoding.FitsFirstFormat ? 1 : 2;

    /// <summary>What its limits promise about its decisions, and what they do not.</summary>
    public abstract string[] Guarantee { get; }

    /// <summary>Where it has a randomised form, what is lost by predicting without it. Otherwise null.</summary>
    public virtual string? UnrandomisedNote => null;

    /// <summary>Whether its limits are about the rates among positive rows.</summary>
    public virtual bool ComparesTruePositives => false;

    /// <summary>The name of each of a prediction's scores.</summary>
    public abstract string[] ScoreNames { get; }

    /// <summary>What to try, where the model has turned out useless.</summary>
    protected virtual string Remedy =>
        "Limits on convex losses forbid confident scores. For limits on counted rates, use 'kind: classifier'.";

    /// <summary>Whether it was trained to be accurate, so that it ought to beat the majority class.</summary>
    protected virtual bool SeeksAccuracy => true;

    /// <summary>
    /// Says so if the model gives all of some rows one answer, or is not clearly better than always giving the commonest.
    /// </summary>
    public IEnumerable<string> Warnings(Evaluation rows)
    {
        List<string> faults = [];
        foreach (Decisions way in rows.Classifiers)
        {
            string subject = rows.Classifiers.Length > 1 ? $"the {way.Name} classifier" : "the model";
            double majority = way.MajorityAccuracy;
            if (way.OnlyAnswer is { } answer)
            {
                faults.Add($"{subject} is constant: it gives every row the same answer, {Wording.Quote(answer)}");
            }
            else if (SeeksAccuracy && (way.Accuracy.Low <= majority || 1 - way.Accuracy.Value > (1 - LeastGain) * (1 - majority)))
            {
                bool onlyInDoubt = 1 - way.Accuracy.Value <= (1 - LeastGain) * (1 - majority);
                faults.Add($"{subject} {(onlyInDoubt ? "may be" : "is")} no better than the majority class, "
                    + (onlyInDoubt ? "as far as so few rows can tell " : "or barely ")
                    + FormattableString.Invariant($"(accuracy {way.Accuracy.Value:F3}, against {majority:F3})"));
            }
        }

        return faults.Count == 0 ? [] : [$"Warning: {string.Join("; ", faults)}. {Remedy}"];
    }

    /// <summary>A prediction for each row of a file, made as it is read.</summary>
    /// <param name="file">The rows.</param>
    /// <param name="dialect">How they are written, if that is known.</param>
    /// <param name="seed">Fixes the draws of a randomised classifier, or is null for the thresholded one.</param>
    /// <param name="keep">The columns to carry along.</param>
    /// <param name="notes">Receives what the user should know, once every row has been read.</param>
    public IEnumerable<Prediction> Predict(DataFile file, TableDialect dialect, long? seed, string[] keep, List<string> notes)
    {
        RowTags? tags = seed is null && keep is [] ? null : new(keep, wantsDigests: seed is not null);
        RowDraws? draws = seed is null ? null : new(seed.Value);
        foreach (SparseRows rows in Encoding.Stream(file, dialect, notes, tags))
        {
            for (int row = 0; row < rows.Count; row++)
            {
                (string[] kept, ulong digest) = tags?.Take() ?? ([], 0);
                Prediction prediction = Predict(rows, row, draws?.Next(digest));
                yield return kept is [] ? prediction : prediction with { Kept = kept };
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

    /// <summary>The few numbers by which a sweep shows and compares held-out rows.</summary>
    public HeldOutScore Score(Examples heldOut) =>
        Pooling.Judge(heldOut.Rows.Count, Evaluate(heldOut, RowRole.HeldOut).Objective, SampleLimits(heldOut));

    protected abstract LimitSample[] SampleLimits(Examples examples);

    /// <summary>A row's prediction. The draw is uniform from 0 to 1, or null for the thresholded classifier.</summary>
    protected abstract Prediction Predict(SparseRows rows, int row, double? draw);

    /// <summary>The functions that training worked on, measured on these rows, beside the real rates.</summary>
    protected Evaluation Measure(Examples examples, RowRole role, RowFunctions functions, int blocks, params Decisions[] rates)
    {
        double[] values = functions.At(parts.X, blocks);
        return new(
            role, examples.Rows.Count, values[0],
            [.. functions.Constraints.Select((constraint, i) =>
                new ConstraintValue(constraint.Name, values[i + 1], constraint.Limit, null))],
            rates)
        {
            ComparesTruePositives = ComparesTruePositives,
        };
    }
}
