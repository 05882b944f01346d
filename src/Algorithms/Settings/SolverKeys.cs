using System.Text.Json.Nodes;

namespace Sfls.Algorithms;

/// <summary>The <c>solver</c> section, and its translation to and from <see cref="SolverSettings"/>.</summary>
internal static class SolverKeys
{
    /// <summary>Whole numbers up to this are exact as JSON numbers.</summary>
    public const double LargestCount = 1e15;

    public static readonly Key[] All =
    [
        Option("method", "The method. Default: sfls where theta, tau, inner or tuning is given, otherwise adaptive.",
            "adaptive", "sfls", "dfls", "ynw", "guaranteed"),
        Key.Positive("theta", "The level falls by the oracle's bound over 2 theta. Default: 1.1.") with { Min = 1 },
        Key.Positive("tau", "Step t of an oracle call has length tau / sqrt(t + 1). Default: the paper's, for the kind."),
        Key.Count("inner", "K, the steps in one oracle call. Default: the paper's, for the kind.", 1, LargestCount),
        Key.Count("batch", "Samples drawn from each source in a step. Default: 64 for adaptive, else the paper's.", 1, 1_000_000),
        Key.Count("seed", "Fixes every random draw. Default: 0.", 0, LargestCount),
        new("level", KeyType.Number, "The first level. Default: the objective at the first feasible point."),
        Option("oracle", "How the level function is bounded. Default: ovsmd.", "ovsmd", "smd"),
        Option("warm_start", "What an oracle call takes over from the last. Default: xy.", "xy", "x", "none"),
        Option("check", "Which iterates are evaluated exactly. Default: spaced, one for each pass of rows.", "spaced", "all"),
        Key.Count("horizon", "YNW's N. Default: the steps that the budget allows.", 1, LargestCount),
        Key.Positive("epsilon", "Guaranteed mode: the share of the first gap that may remain. Default: 0.1.") with { Max = 1 },
        Key.Positive("delta", "The chance that the guaranteed mode, or a check on samples, is wrong. Default: 0.05.")
            with { Max = 1, ExcludesMax = true },
    ];

    public static SolverSettings Read(JsonObject given, string section = "solver") => ReadValid(Section.Resolve(given, All, section));

    /// <summary>Settings that were validated before they were stored. Checking 50,000 of them again would slow every page.</summary>
    public static SolverSettings ReadValid(JsonObject json)
    {
        return new()
        {
            Method = Parse<Method>(json["method"]),
            Theta = Json.TryNumber(json["theta"]),
            Tau = Json.TryNumber(json["tau"]),
            Inner = (long?)Json.TryNumber(json["inner"]),
            Batch = (int?)Json.TryNumber(json["batch"]),
            Seed = (long?)Json.TryNumber(json["seed"]),
            Level = Json.TryNumber(json["level"]),
            Oracle = Parse<Oracle>(json["oracle"]),
            WarmStart = Parse<WarmStart>(json["warm_start"]),
            Check = Parse<CheckSchedule>(json["check"]),
            Horizon = (long?)Json.TryNumber(json["horizon"]),
            Epsilon = Json.TryNumber(json["epsilon"]),
            Delta = Json.TryNumber(json["delta"]),
        };
    }

    /// <summary>The settings that are not null, in a fixed order.</summary>
    public static JsonObject Write(SolverSettings settings) => Section.Of(
        ("method", Name(settings.Method)),
        ("theta", settings.Theta),
        ("tau", settings.Tau),
        ("inner", (double?)settings.Inner),
        ("batch", (double?)settings.Batch),
        ("seed", (double?)settings.Seed),
        ("level", settings.Level),
        ("oracle", Name(settings.Oracle)),
        ("warm_start", Name(settings.WarmStart)),
        ("check", Name(settings.Check)),
        ("horizon", (double?)settings.Horizon),
        ("epsilon", settings.Epsilon),
        ("delta", settings.Delta));

    private static Key Option(string name, string help, params string[] choices) => new(name, KeyType.Choice, help) { Choices = choices };

    private static string? Name(Enum? value) => value?.ToString().ToLowerInvariant();

    private static T? Parse<T>(JsonNode? node) where T : struct, Enum => Json.Text(node) is { } name ? Enum.Parse<T>(name, true) : null;
}
