using System.Text.Json.Nodes;

namespace Sfls.Algorithms;

/// <summary>The <c>budget</c> section, and its translation to and from <see cref="Budget"/>.</summary>
internal static class BudgetKeys
{
    public static readonly Key[] All =
    [
        Key.Positive("passes", "Passes over the data."),
        Key.Count("steps", "Steps of the method.", 0, SolverKeys.LargestCount),
        Key.Count("outer", "Outer iterations.", 0, SolverKeys.LargestCount),
        Key.Positive("seconds", "Seconds of solving and checking."),
        Key.Positive("gap", "Stop once the answer is proved this close to the optimum: 0.01 is 1%.") with { ExcludesMin = false },
    ];

    public static Budget Read(JsonObject given, string section = "budget")
    {
        JsonObject json = Section.Resolve(given, All, section);
        return new()
        {
            Passes = Json.TryNumber(json["passes"]),
            Steps = (long?)Json.TryNumber(json["steps"]),
            Outer = (long?)Json.TryNumber(json["outer"]),
            Seconds = Json.TryNumber(json["seconds"]),
            Gap = Json.TryNumber(json["gap"]),
        };
    }

    public static JsonObject Write(Budget budget) => Section.Of(
        ("passes", budget.Passes),
        ("steps", (double?)budget.Steps),
        ("outer", (double?)budget.Outer),
        ("seconds", budget.Seconds),
        ("gap", budget.Gap));
}
