using static Sfls.Algorithms.Text;

namespace Sfls.Algorithms;

/// <summary>A run's outcome, in lines for people.</summary>
internal static class ResultText
{
    private const int ConstraintsShown = 12;

    public static IEnumerable<string> Describe(RunResult result)
    {
        string work = result.Passes is { } passes
            ? $"{Number(result.Steps)} steps and {Number(Math.Round(passes, 1))} passes"
            : $"{Number(result.Steps)} steps";
        yield return result.Status switch
        {
            RunStatus.Converged => $"Converged after {work}.",
            RunStatus.Infeasible =>
                $"Infeasible, proved after {work}. No point meets these limits together: {string.Join("; ", result.Conflict)}.",
            RunStatus.NoFeasiblePoint => $"No feasible point was found in {work}. Loosen the limits, or raise the budget.",
            RunStatus.Diverged => $"Diverged after {work}: a number overflowed. Scale the data, or lower tau.",
            _ => $"Stopped after {work}.",
        };
        string check = result.Confidence is { } confidence ? $"statistically, at {Number(100 * confidence)}% confidence" : "exactly";
        yield return $"Objective {Number(result.Objective)}, from {Number(result.StartObjective)} at the start. "
            + $"{(result.Feasible ? "Feasible" : "NOT feasible")}, checked {check}.";
        if (result.LowerBound is { } bound && result.Feasible)
        {
            yield return $"The optimum is proved to be at least {Number(bound)}: "
                + $"a gap of {Percent(Gap.Relative(result.Objective, bound))}.";
        }
        // Every violated constraint is named; of those that hold, the ones that matter most.
        int violated = result.Constraints.Count(constraint => constraint.Value - constraint.Limit > RunResult.Tolerance);
        int shown = Math.Max(violated, ConstraintsShown);
        IEnumerable<ConstraintValue> listed = result.Constraints.Count <= shown
            ? result.Constraints
            : result.Constraints.OrderByDescending(c => violated == 0 ? c.Multiplier : 0)
                .ThenByDescending(c => c.Value - c.Limit).Take(shown);
        foreach (ConstraintValue constraint in listed)
        {
            yield return $"  {constraint.Name}: {Number(constraint.Value)}, "
                + $"limit {Number(constraint.Limit)}{Verdict(constraint, result.Feasible)}";
        }
        if (result.Constraints.Count > shown)
        {
            yield return $"  {Number(result.Constraints.Count - shown)} more constraints hold.";
        }
        foreach (string note in result.Notes)
        {
            yield return note;
        }
    }

    public static string Percent(double share) => FormattableString.Invariant($"{share * 100:0.###}%");

    private static string Verdict(ConstraintValue constraint, bool feasible) => constraint switch
    {
        _ when constraint.Value - constraint.Limit > RunResult.Tolerance => $". VIOLATED by {Number(constraint.Value - constraint.Limit)}.",
        { Multiplier: { } price } when feasible && price > 1e-4 =>
            $". Multiplier {Number(Math.Round(price, 4))}: raising the limit by 0.01 "
                + $"would lower the objective by about {Number(Math.Round(price / 100, 6))}.",
        { Multiplier: not null } when feasible => ". Multiplier 0: raising the limit would gain nothing.",
        _ => "",
    };
}
