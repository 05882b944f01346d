using Sfls.Common;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Kinds;

/// <summary>What the two kinds of classifier have in common.</summary>
internal static class ClassifierKeys
{
    public static readonly Key[] All =
    [
        Key.Positive("radius", "The largest 2-norm of a weight vector.", 5) with { Max = 1e9 },
        Key.Choice("loss", "The loss that stands in for a count of errors.", "hinge", "logistic"),
    ];

    public static double Radius(ProblemSpec spec) => Json.Number(spec.Settings["radius"]);

    /// <summary>The problem's data. Its size in the cache allows for the packed copy that steps read.</summary>
    public static TrainingData Load(ProblemSpec spec, ProblemInputs inputs, Key[] dataKeys) =>
        inputs.Shared(spec, dataKeys, () => TrainingData.Load(spec.Settings, key => inputs.File(spec, key)), data => data.Bytes * 3 / 2);
}
