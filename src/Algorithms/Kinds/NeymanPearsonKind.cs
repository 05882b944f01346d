using Sfls.Algorithms.Models;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Kinds;

/// <summary>A multi-class classifier that minimises one class's loss, under a limit on each of the others'.</summary>
internal static class NeymanPearsonKind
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
            .. ConvexKinds.Keys,
        ],
        (spec, inputs) => Build(spec, ConvexKinds.Load(spec, inputs, DataKeys.Common)))
    {
        Classifier = parts => new MultiClassifier(parts),
        Findings = ConvexKinds.ExplainInfeasible,
    };

    private static LinearProblem Build(ProblemSpec spec, TrainingData data)
    {
        Examples train = data.Train;
        return new(
            data, new(Math.Max(1, train.Rows.Width), train.Classes.Length, ConvexKinds.Radius(spec)),
            new NeymanPearsonLosses(spec.Settings, train.Classes).Over(train), train.Rows.Count,
            new(Tau: 0.05, Inner: 100, Batch: Math.Max(1, 1000 / train.Classes.Length)));
    }
}
