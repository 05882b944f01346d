using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Reports.Tables;
using static Sfls.Common.Text;

namespace Sfls.Reports.Runs;

/// <summary>A run's outcome, in lines for people.</summary>
internal static class ResultText
{
    private const int ConstraintsShown = 12, VariablesShown = 30;

    public static IEnumerable<string> Describe(RunResult result) =>
        [.. Outcome(result), .. Constraints(result), .. Answer(result), .. result.Notes];

    /// <summary>The variables that have names, the largest if there are many, and then the problem's own fields.</summary>
    public static IEnumerable<string> Answer(RunResult result)
    {
        IReadOnlyDictionary<string, double> variables = result.Variables;
        var shown = variables.Count <= VariablesShown
            ? variables
            : variables.OrderByDescending(variable => Math.Abs(variable.Value)).Take(VariablesShown);
        List<string[]> rows =
        [
            .. shown.Select(variable => (string[])[Wording.Printable(variable.Key), Number(variable.Value)]),
            .. variables.Count > VariablesShown ? [[$"({variables.Count - VariablesShown} smaller)", ""]] : Array.Empty<string[]>(),
            .. result.Fields.Select(field => (string[])[Wording.Printable(field.Key), Field(field.Value)]),
        ];
        return rows is [] ? [] : ["", .. TextTable.Align(rows), ""];
    }

    /// <summary>A sentence for each setting that was given, and that the method leaves out.</summary>
    public static IEnumerable<string> IdleKeys(SolverSettings given, SolverSettings used) => SolverKeys.Table.Settings
        .Where(setting => setting.Get(given) is not null && setting.Get(used) is null)
        .Select(setting => $"The method {Name(used.Method!)} does not use '{setting.Key.Name}' here, so it has no effect.");

    /// <summary>A run under way, in one line.</summary>
    public static string Progress(RunSummary run)
    {
        string state = run.Feasible ? $"objective {Number(run.Objective)}" : $"not yet feasible, by {Number(run.MaxViolation)}";
        string work = run.Passes is { } passes ? $"{Number(Math.Round(passes))} passes" : $"{Number(run.Steps)} steps";
        return $"{Number(Math.Round(run.Seconds))} s, {work}: {state}{(run.LowerBound is { } bound ? $", bound {Number(bound)}" : "")}";
    }

    /// <summary>How the run ended, and how good its answer is.</summary>
    public static IEnumerable<string> Outcome(RunResult result)
    {
        string work = result.Passes is { } passes
            ? $"{Number(result.Steps)} steps and {Number(Math.Round(passes, 1))} passes"
            : $"{Number(result.Steps)} steps";
        yield return result.Status switch
        {
            RunStatus.Converged => $"Converged after {work}.",
            RunStatus.Settled => $"Settled after {work}. No optimum is claimed.",
            RunStatus.Infeasible =>
                $"Infeasible, proved after {work}. No point meets these limits together: {string.Join("; ", result.Conflict)}.",
            RunStatus.NoFeasiblePoint when result.Stalled =>
                $"No feasible point was found in {work}, and the run has stalled. The limits may leave almost no room: loosen them.",
            RunStatus.NoFeasiblePoint => $"No feasible point was found in {work}. Loosen the limits, or raise the budget.",
            RunStatus.Diverged => $"Diverged after {work}: a number overflowed. Scale the data, or lower tau.",
            _ => $"Stopped after {work}.",
        };
        string check = result.Confidence is { } confidence
            ? $"statistically, at {(result.ConfidenceIsApproximate ? "about " : "")}{Number(100 * confidence)}% confidence"
            : "exactly";
        yield return $"Objective {Number(result.Objective)}, from {Number(result.StartObjective)} at the start. "
            + $"{(result.Feasible ? "Feasible" : "NOT feasible")}, checked {check}.";
        if (result.LowerBound is { } bound && result.Feasible)
        {
            yield return $"The optimum is proved to be at least {Number(bound)}: "
                + $"a gap of {Percent(Gap.Relative(result.Objective, bound))}.";
        }
    }

    private static string Field(JsonNode? value) => value?.GetValueKind() == JsonValueKind.Number
        ? Number(Json.Number(value))
        : Wording.Printable(value is JsonValue ? Json.Text(value) ?? "" : value?.ToJsonString() ?? "");

    private static IEnumerable<string> Constraints(RunResult result)
    {
        // Every violated constraint is named; of those that hold, the ones that matter most.
        int violated = result.Constraints.Count(constraint => constraint.Violation > RunResult.Tolerance);
        int shown = Math.Max(violated, ConstraintsShown);
        IEnumerable<ConstraintValue> listed = result.Constraints.Count <= shown
            ? result.Constraints
            : result.Constraints.OrderByDescending(c => violated == 0 ? c.Multiplier : 0)
                .ThenByDescending(c => c.Violation).Take(shown);
        foreach (ConstraintValue constraint in listed)
        {
            yield return $"  {constraint.Name}: {Number(constraint.Value)}, "
                + $"limit {Number(constraint.Limit)}{Verdict(constraint, result)}";
        }
        if (result.Constraints.Count > shown)
        {
            yield return $"  {Number(result.Constraints.Count - shown)} more constraints hold.";
        }
    }

    private static string Verdict(ConstraintValue constraint, RunResult result) => constraint switch
    {
        _ when constraint.Violation > RunResult.Tolerance => $". VIOLATED by {Number(constraint.Violation)}.",
        { Multiplier: { } price } when result.Feasible && price > 1e-4 =>
            $". Multiplier {Number(Math.Round(price, 4))}: {Gain(price, result.Objective)}.",
        { Multiplier: not null } when result.Feasible => ". Multiplier 0: raising the limit would gain no more than the gap.",
        _ => "",
    };

    /// <summary>A multiplier is a slope, so the example is a rise small enough to move the objective by a tenth at most.</summary>
    private static string Gain(double price, double objective)
    {
        double largest = 0.1 * Math.Max(Math.Abs(objective), 0.01) / price;
        double rise = Math.Min(0.01, Math.Pow(10, Math.Floor(Math.Log10(largest))));
        return $"raising the limit by {Number(rise)} would lower the objective by about {Number(Math.Round(price * rise, 6))}";
    }
}
