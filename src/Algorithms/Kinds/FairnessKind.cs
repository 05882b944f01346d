using Sfls.Algorithms.Models;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Kinds;

/// <summary>A binary classifier whose randomised form says yes to each group at least κ times as often as to any other.</summary>
internal static class FairnessKind
{
    private static readonly Key[] Reading =
    [
        .. DataKeys.Common,
        .. DataKeys.Fairness,
        Key.Choice("parity", "Which rates are compared: among all rows, or among positive rows (equal opportunity).",
            "demographic", "true-positive"),
    ];

    public static ProblemKind Kind { get; } = new(
        "fairness",
        [
            .. Reading,
            Key.Positive("kappa", "Each group's positive rate must be at least this share of every other's.", 0.95) with { Max = 1 },
            .. ConvexKinds.Keys,
        ],
        (spec, inputs) => Build(spec, ConvexKinds.Load(spec, inputs, Reading)))
    {
        Classifier = parts => new FairClassifier(parts),
        Findings = ConvexKinds.ExplainInfeasible,
    };

    private static LinearProblem Build(ProblemSpec spec, TrainingData data)
    {
        FairnessLosses losses = new(spec.Settings, data.PositiveLabels);
        RowFunctions functions = losses.Over(data.Train, data.Constraint);
        if (Array.FindIndex(functions.Sources, 1, source => source.Rows.Length == 0) is var empty and > 0)
        {
            throw InputException.At(
                "problem.group",
                $"the group '{data.Constraint.Groups[empty - 1]}' has no {(losses.AmongPositives ? "positive " : "")}rows.");
        }

        int rows = data.Train.Rows.Count;
        bool oneFile = ReferenceEquals(data.Train, data.Constraint) || spec.File("constraint_data") is not { } second
            || (data.Constraint.Rows.Count == rows && second.Sha256 == spec.File("data")?.Sha256);
        return new(
            data, new(Math.Max(1, data.Train.Rows.Width), 1, ConvexKinds.Radius(spec)), functions,
            rows + (oneFile ? 0L : data.Constraint.Rows.Count), new(Tau: 0.1, Inner: 300, Batch: 500));
    }
}
