using System.Globalization;
using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Data;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Models;

/// <summary>
/// Evaluations for people. It keeps apart what users confuse: convex constraints and real rates, training and held-out rows,
/// and the randomised and thresholded classifiers.
/// </summary>
internal static class EvaluationText
{
    private const int ConstraintsShown = 20;

    /// <param name="parts">The evaluations. Each is set off by an empty line above it.</param>
    /// <param name="classifier">What was measured.</param>
    /// <param name="trained">The constraints as the run left them, or null if the caller has just printed them.</param>
    public static IEnumerable<string> Describe(List<Evaluation> parts, Classifier classifier, IReadOnlyList<ConstraintValue>? trained)
    {
        List<string> lines = [];
        foreach (Evaluation part in parts)
        {
            lines.AddRange(["", $"{Title(part.Role)} ({Wording.Whole(part.Rows)}): real rates, with 95% intervals"]);
            lines.AddRange(TextTable.Align(Rates(part.Classifiers, classifier.ComparesTruePositives)));
            if (trained is not null || part.Role == RowRole.HeldOut)
            {
                lines.Add($"  Convex bounds on these rows, which are not rates (objective {Fixed(part.Objective)}):");
                lines.AddRange(TextTable.Align(Constraints(part, trained), indent: "    "));
            }
        }

        return [.. lines, "", .. classifier.Guarantee];
    }

    private static string Title(RowRole role) => role switch
    {
        RowRole.Training => "Training rows",
        RowRole.Objective => "Training rows of the objective, not of the constraints",
        RowRole.Constraint => "Training rows of the constraints",
        RowRole.HeldOut => "Held-out rows",
        _ => "Rows of a file that training did not see",
    };

    private static List<string[]> Rates(Decisions[] classifiers, bool truePositive)
    {
        List<string[]> rows = [["", "rows", .. classifiers.Select(c => c.Name)]];
        Add("", c => [c.Accuracy]);
        Add("error rate, class ", c => c.ClassErrors);
        if (classifiers[0].PositiveRates.Length > 0)
        {
            AddGroups("positive rate, ", c => c.PositiveRates);
            if (truePositive)
            {
                AddGroups("true-positive rate, ", c => c.TruePositiveRates);
            }
        }

        return rows;

        void Add(string prefix, Func<Decisions, Rate[]> pick) => rows.AddRange(pick(classifiers[0]).Select((rate, i) =>
            (string[])[prefix + rate.Name, Wording.Whole(rate.Rows), .. classifiers.Select(c => WithInterval(pick(c)[i]))]));

        void AddGroups(string prefix, Func<Decisions, Rate[]> pick)
        {
            Add(prefix, pick);
            rows.Add([$"{prefix}lowest / highest", "", .. classifiers.Select(c => Fixed(Decisions.Ratio(pick(c)), "F3"))]);
        }
    }

    private static List<string[]> Constraints(Evaluation part, IReadOnlyList<ConstraintValue>? trained)
    {
        bool compare = trained is not null && part.Role is not (RowRole.Training or RowRole.Constraint);
        ConstraintValue[] shown = part.Constraints.Length <= ConstraintsShown
            ? part.Constraints
            : [.. part.Constraints.OrderByDescending(c => c.Value - c.Limit).Take(ConstraintsShown)];
        List<string[]> rows = [["constraint", "value", "limit", "", compare ? "in training" : ""]];
        rows.AddRange(shown.Select(c => (string[])
        [
            c.Name,
            Fixed(c.Value),
            Fixed(c.Limit),
            double.IsNaN(c.Value) ? "no rows"
                : c.Value - c.Limit <= RunResult.Tolerance ? "holds"
                : $"over by {Fixed(c.Value - c.Limit, "G2")}",
            compare ? Fixed(trained!.FirstOrDefault(known => Labels.Comparer.Equals(known.Name, c.Name))?.Value ?? double.NaN) : "",
        ]));
        if (shown.Length < part.Constraints.Length)
        {
            rows.Add([$"{part.Constraints.Length - shown.Length} more have more room; --json lists all."]);
        }

        return rows;
    }

    private static string WithInterval(Rate rate) =>
        rate.Rows == 0 ? "-" : $"{Fixed(rate.Value, "F3")} ({Fixed(rate.Low, "F3")} to {Fixed(rate.High, "F3")})";

    private static string Fixed(double value, string format = "F4") =>
        double.IsNaN(value) ? "-" : value.ToString(format, CultureInfo.InvariantCulture);
}
