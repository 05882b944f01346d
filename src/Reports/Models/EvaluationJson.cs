using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Models.Files;

namespace Sfls.Reports.Models;

/// <summary>An evaluation for scripts. A rate of no rows is null.</summary>
internal static class EvaluationJson
{
    public static void WriteFields(Utf8JsonWriter json, Evaluation evaluation)
    {
        json.WriteString("role", evaluation.Role switch
        {
            RowRole.Training => "training",
            RowRole.Objective => "objective",
            RowRole.Constraint => "constraint",
            RowRole.HeldOut => "held_out",
            _ => "other",
        });
        json.WriteNumber("rows", evaluation.Rows);
        ResultJson.Number(json, "objective", evaluation.Objective);
        json.WriteObjects("constraints", evaluation.Constraints, constraint =>
        {
            json.WriteString("name", constraint.Name);
            ResultJson.Number(json, "value", constraint.Value);
            ResultJson.Number(json, "limit", constraint.Limit);
            json.WriteString("sense", constraint.IsFloor ? ">=" : "<=");
        });
        if (evaluation.Report is { } report)
        {
            WriteReport(json, report);
        }

        foreach (Decisions decisions in evaluation.Classifiers)
        {
            WriteDecisions(json, decisions);
        }
    }

    private static void WriteReport(Utf8JsonWriter json, RuleReport report)
    {
        json.WriteObjects("rules", report.Rules, estimate =>
        {
            WriteEstimate(json, estimate.Whole);
            json.WriteNumber("limit", estimate.Rule.Limit);
            json.WriteBoolean("holds", estimate.Rule.Violation(estimate.Whole.Value) <= RunResult.Tolerance);
            json.WriteObjects("groups", estimate.Groups, group => WriteEstimate(json, group));
        });
        json.WriteStartObject("minimised");
        WriteEstimate(json, report.Minimised);
        json.WriteEndObject();
        json.WriteStartObject("error");
        WriteEstimate(json, report.Error);
        json.WriteNumber("majority_class", report.MajorityError);
        json.WriteEndObject();
    }

    private static void WriteEstimate(Utf8JsonWriter json, RateEstimate estimate)
    {
        json.WriteString("name", estimate.Name);
        ResultJson.Number(json, "value", estimate.Value);
        ResultJson.Number(json, "low", estimate.Low);
        ResultJson.Number(json, "high", estimate.High);
        json.WriteNumber("rows", estimate.Rows);
        ResultJson.Number(json, "without_rules", estimate.Unconstrained);
    }

    private static void WriteDecisions(Utf8JsonWriter json, Decisions decisions)
    {
        json.WriteStartObject(decisions.Name);
        WriteRate(json, decisions.Accuracy);
        WriteRates(json, "class_error", decisions.ClassErrors);
        if (decisions.PositiveRates.Length > 0)
        {
            WriteRates(json, "positive_rate", decisions.PositiveRates);
            ResultJson.Number(json, "positive_rate_ratio", Decisions.Ratio(decisions.PositiveRates));
            WriteRates(json, "true_positive_rate", decisions.TruePositiveRates);
            ResultJson.Number(json, "true_positive_rate_ratio", Decisions.Ratio(decisions.TruePositiveRates));
        }

        json.WriteEndObject();
    }

    private static void WriteRates(Utf8JsonWriter json, string name, Rate[] rates)
    {
        json.WriteStartObject(name);
        Array.ForEach(rates, rate => WriteRate(json, rate));
        json.WriteEndObject();
    }

    private static void WriteRate(Utf8JsonWriter json, Rate rate)
    {
        json.WriteStartObject(rate.Name);
        ResultJson.Number(json, "value", rate.Value);
        ResultJson.Number(json, "low", rate.Low);
        ResultJson.Number(json, "high", rate.High);
        json.WriteNumber("rows", rate.Rows);
        json.WriteEndObject();
    }
}
