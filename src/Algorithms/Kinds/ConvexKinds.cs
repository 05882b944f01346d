using Sfls.Common;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Kinds;

/// <summary>What the paper's two kinds of classifier have in common.</summary>
internal static class ConvexKinds
{
    public static readonly Key[] Keys =
    [
        Key.Positive("radius", "The largest 2-norm of a weight vector.", 5) with { Max = 1e9 },
        Key.Choice("loss", "The loss that stands in for a count of errors.", "hinge", "logistic"),
    ];

    public static double Radius(ProblemSpec spec) => Json.Number(spec.Settings["radius"]);

    /// <summary>Keeps a proof about the losses from being taken for one about rates.</summary>
    public static Findings? ExplainInfeasible(ProblemSpec spec, RunResult result) => result.Status == RunStatus.Infeasible
        ? new([], [$"That proof is about the convex losses that '{spec.Kind}' limits, not about rates of error or of yes, which may well "
            + "be able to meet such limits. For limits on counted rates, use 'kind: classifier'."])
        : null;

    /// <summary>The problem's data. Its size in the cache allows for the packed copy that steps read.</summary>
    public static TrainingData Load(ProblemSpec spec, ProblemInputs inputs, Key[] dataKeys) =>
        inputs.Shared(spec, dataKeys, () => TrainingData.Load(spec.Settings, key => inputs.File(spec, key)), data => data.Bytes * 3 / 2);
}
