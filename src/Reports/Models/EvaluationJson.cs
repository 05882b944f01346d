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
        json.WriteObjects("rules", report.Rules, reading =>
        {
            WriteReading(json, reading.Whole);
            json.WriteNumber("limit", reading.Rule.Limit);
            json.WriteBoolean("holds", reading.Rule.Violation(reading.Whole.Value) <= RunResult.Tolerance);
            json.WriteObjects("groups", reading.Groups, group => WriteReading(json, group));
        });
        json.WriteStartObject("minimised");
        WriteReading(json, report.Minimised);
        json.WriteEndObject();
        json.WriteStartObject("error");
        WriteReading(json, report.Error);
        json.WriteNumber("majority_class", report.MajorityError);
        json.WriteEndObject();
    }

    private static void WriteReading(Utf8JsonWriter json, Reading reading)
    {
        json.WriteString("name", reading.Name);
        ResultJson.Number(json, "value", reading.Value);
        ResultJson.Number(json, "low", reading.Low);
        ResultJson.Number(json, "high", reading.High);
        json.WriteNumber("rows", reading.Rows);
        ResultJson.Number(json, "without_rules", reading.Unconstrained);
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
