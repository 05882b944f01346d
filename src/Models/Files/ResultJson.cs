using System.Globalization;
using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;

namespace Sfls.Models.Files;

/// <summary>The JSON form of a run. A number that is not finite is written as null.</summary>
internal static class ResultJson
{
    /// <summary>Writes the run's fields into an object that the caller has opened.</summary>
    public static void WriteFields(Utf8JsonWriter json, RunResult result)
    {
        json.WriteString("status", Text.Name(result.Status));
        Number(json, "objective", result.Objective);
        Number(json, "max_violation", result.MaxViolation);
        json.WriteBoolean("feasible", result.Feasible);
        json.WriteString("checked", result.Confidence is null ? "exact" : "statistical");
        Number(json, "confidence", result.Confidence);
        json.WriteBoolean("confidence_is_approximate", result.ConfidenceIsApproximate);
        Number(json, "lower_bound", result.LowerBound);
        json.WriteBoolean("guaranteed", result.Guaranteed);
        Number(json, "start_objective", result.StartObjective);
        json.WriteNumber("steps", result.Steps);
        Number(json, "passes", result.Passes);
        json.WriteStartObject("seconds");
        Number(json, "load", result.Seconds.Load);
        Number(json, "solve", result.Seconds.Solve);
        Number(json, "check", result.Seconds.Check);
        json.WriteEndObject();
        json.WritePropertyName("solver");
        SolverKeys.Write(result.Solver).WriteTo(json);
        json.WriteTexts("notes", result.Notes);
        json.WriteTexts("conflict", result.Conflict);
        if (result.Classes.Count > 0)
        {
            json.WriteList("classes", result.Classes, label => Label(json, label));
        }
        WriteOwnFields(json, result);
        json.WriteObjects("constraints", result.Constraints, constraint => Constraint(json, constraint));
        json.WriteObjects("path", result.Path, point => Point(json, point, result));
        json.WriteStartArray("x");
        foreach (double weight in result.Point)
        {
            json.WriteNumberValue(weight);
        }
        json.WriteEndArray();
    }

    public static void Number(Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number + 0.0);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    private static void WriteOwnFields(Utf8JsonWriter json, RunResult result)
    {
        if (result.Names.Count > 0)
        {
            json.WriteStartObject("variables");
            foreach ((string name, double value) in result.Variables)
            {
                Number(json, name, value);
            }
            json.WriteEndObject();
        }
        if (result.Fields is { Count: > 0 } fields)
        {
            json.WritePropertyName("fields");
            fields.WriteTo(json);
        }
    }

    private static void Label(Utf8JsonWriter json, string label)
    {
        if (double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteStringValue(label);
        }
    }

    private static void Constraint(Utf8JsonWriter json, ConstraintValue constraint)
    {
        json.WriteString("name", constraint.Name);
        Number(json, "value", constraint.Value);
        Number(json, "limit", constraint.Limit);
        json.WriteString("sense", constraint.IsFloor ? ">=" : "<=");
        Number(json, "multiplier", constraint.Multiplier);
    }

    private static void Point(Utf8JsonWriter json, PathPoint point, RunResult result)
    {
        json.WriteNumber("outer", point.Outer);
        json.WriteNumber("steps", point.Steps);
        Number(json, "passes", point.Passes);
        Number(json, "level", point.Level);
        Number(json, "objective", point.Objective);
        Number(json, "max_violation", point.MaxViolation);
        Number(json, "upper_estimate", point.UpperEstimate);
        Number(json, "lower_estimate", point.LowerEstimate);
        Number(json, "lower_bound", point.LowerBound);
        json.WriteStartObject("multipliers");
        foreach ((int function, float weight) in point.MultiplierFunctions.Zip(point.Multipliers))
        {
            json.WriteNumber(function == 0 ? "objective" : result.Constraints[function - 1].Name, float.IsFinite(weight) ? weight : 0);
        }
        json.WriteEndObject();
    }
}
