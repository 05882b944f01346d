using System.Globalization;
using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Data;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Models;

/// <summary>The table that a user decides by: each rule and the error, on the training rows and on the others, side by side.</summary>
internal static class RuleText
{
    private const int GroupsShown = 10;

    /// <summary>Whether these are evaluations of a model with rules.</summary>
    public static bool Covers(List<Evaluation> parts) => parts is [{ Report: not null }, ..];

    public static IEnumerable<string> Describe(List<Evaluation> parts)
    {
        RuleReport[] reports = [.. parts.Select(part => part.Report!)];
        List<string[]> rows = [["Rates, with 95% intervals", .. parts.Select(part => $"{Title(part.Role)} ({Wording.Whole(part.Rows)})")]];
        for (int r = 0; r < reports[0].Rules.Length; r++)
        {
            RuleEstimate[] rule = Array.ConvertAll(reports, report => report.Rules[r]);
            rows.Add([rule[0].Whole.Name, .. rule.Select(each => $"{WithInterval(each.Whole)} {Verdict(each)}")]);
            rows.AddRange(Groups(rule));
            rows.AddRange(WithNoRules(rule.Select(each => each.Whole)));
        }

        if (reports[0].Minimised.Name != reports[0].Error.Name)
        {
            rows.Add([$"{reports[0].Minimised.Name}, minimised", .. reports.Select(report => WithInterval(report.Minimised))]);
            rows.AddRange(WithNoRules(reports.Select(report => report.Minimised)));
        }

        rows.Add([reports[0].Error.Name, .. reports.Select(report => WithInterval(report.Error))]);
        rows.AddRange(reports[0].Rules is [] ? [] : WithNoRules(reports.Select(report => report.Error)));
        rows.Add(["  always the majority class", .. reports.Select(report => Fixed(report.MajorityError))]);
        return TextTable.Align(rows, indent: "");
    }

    /// <summary>How the run ended. The table has said how good its answer is, and the notes say why it is not feasible.</summary>
    public static string Outcome(RunResult result)
    {
        string passes = $"{Text.Number(Math.Round(result.Passes ?? 0))} passes";
        return result.Status switch
        {
            RunStatus.Settled => $"Feasible. Training settled after {passes}, and claims no optimum.",
            RunStatus.Budget => $"Feasible. Training was stopped after {passes}, before it had settled.",
            _ => $"NOT feasible, after {passes}.",
        };
    }

    private static string Title(RowRole role) => role switch
    {
        RowRole.HeldOut => "held-out rows",
        RowRole.Other => "new rows",
        _ => "training rows",
    };

    /// <summary>A rule's groups; of many, those with the lowest and the highest rates.</summary>
    private static IEnumerable<string[]> Groups(RuleEstimate[] rule)
    {
        RateEstimate[] groups = rule[0].Groups;
        if (groups.Length > GroupsShown)
        {
            RateEstimate[] sorted = [.. groups.OrderBy(group => group.Value)];
            groups = [.. sorted[..(GroupsShown / 2)], .. sorted[^(GroupsShown / 2)..]];
        }

        foreach (string name in groups.Length > 1 ? groups.Select(group => group.Name) : [])
        {
            IEnumerable<RateEstimate?> across =
                rule.Select(each => Array.Find(each.Groups, group => Labels.Comparer.Equals(group.Name, name)));
            yield return [$"  {name}",
                .. across.Select(group => group is null ? "-" : $"{WithInterval(group)} of {Wording.Whole(group.Rows)}")];
        }

        if (groups.Length < rule[0].Groups.Length)
        {
            yield return [$"  {rule[0].Groups.Length - groups.Length} more lie between; --json lists all", ""];
        }
    }

    private static IEnumerable<string[]> WithNoRules(IEnumerable<RateEstimate> estimates) =>
        estimates.All(each => double.IsNaN(each.Unconstrained))
        ? []
        : [["  the same model with no rules", .. estimates.Select(each => Fixed(each.Unconstrained))]];

    private static string Verdict(RuleEstimate estimate) => estimate.Rule.Violation(estimate.Whole.Value) switch
    {
        double.NaN => "no rows",
        <= RunResult.Tolerance => "holds",
        var violation => $"BROKEN by {violation.ToString("G2", CultureInfo.InvariantCulture)}",
    };

    private static string WithInterval(RateEstimate estimate) =>
        double.IsNaN(estimate.Value) ? "-" : $"{Fixed(estimate.Value)} ({Fixed(estimate.Low)} to {Fixed(estimate.High)})";

    private static string Fixed(double value) => double.IsNaN(value) ? "-" : value.ToString("F3", CultureInfo.InvariantCulture);
}
