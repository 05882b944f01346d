using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Runs;

/// <summary>What a budget must allow for a run to take all its steps so far.</summary>
/// <param name="Steps">The steps, the last included.</param>
/// <param name="Passes">The most passes that any step committed the run to.</param>
/// <param name="Outer">The outer iteration of the last step.</param>
/// <param name="Seconds">The time used before the last step.</param>
/// <param name="Gap">The least gap that was proved before any step.</param>
internal readonly record struct BudgetUse(long Steps, double Passes, long Outer, double Seconds, double Gap)
{
    public BudgetUse Then(long steps, double passes, long outer, double seconds, double gap) =>
        new(steps, Math.Max(Passes, passes), outer, seconds, Steps == 0 ? gap : Math.Min(Gap, gap));

    // A comparison with a limit that is not set is false. Even the shortest time allows one step.
    public bool IsWithin(Budget budget) =>
        !(Steps > budget.Steps || Passes > budget.Passes || Outer > budget.Outer
            || (Steps > 1 && Seconds >= budget.Seconds) || Gap <= budget.Gap);

    public BudgetUse Transfer(StateArchive archive) =>
        new(archive.Value(Steps), archive.Value(Passes), archive.Value(Outer), archive.Value(Seconds), archive.Value(Gap));
}
