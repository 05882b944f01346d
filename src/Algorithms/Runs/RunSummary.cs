namespace Sfls.Algorithms.Runs;

/// <summary>The few numbers by which a run, finished or not, is listed and ranked. <c>Seconds</c> is solve plus check.</summary>
internal sealed record RunSummary(
    RunStatus Status, double Objective, double MaxViolation, bool Feasible, double StartObjective, double? LowerBound,
    long Steps, double? Passes, double Seconds)
{
    /// <summary>For a finished trial whose problem holds rows out. All the other numbers are of the training rows.</summary>
    public HeldOutScore? HeldOut { get; init; }

    public double? ProvedGap => Feasible && LowerBound is { } bound ? Gap.Relative(Objective, bound) : null;
}
