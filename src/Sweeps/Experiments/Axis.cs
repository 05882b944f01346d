using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Common;

namespace Sfls.Sweeps.Experiments;

/// <summary>One key of the grid, with its values: a list, or a range that sampling may draw from anywhere.</summary>
internal sealed class Axis
{
    public const string ProblemPrefix = "problem.";

    private readonly ValueRange? continuous;
    private readonly bool whole;

    /// <param name="name">As the grid writes it: a solver key, or problem.KEY.</param>
    /// <param name="given">A list, a range or one value.</param>
    /// <param name="key">The setting that it varies.</param>
    /// <param name="sampled">Whether the search samples. Problems and seeds are always run in full.</param>
    public Axis(string name, JsonNode? given, Key key, bool sampled)
    {
        (Name, Setting, whole) = (name, key.Name, key.Type is KeyType.Integer or KeyType.CountOrFile);
        string path = $"grid.{name}";
        IEnumerable<JsonNode?> values = given is JsonArray list ? list.ToArray() : [given];
        if (given is JsonObject map)
        {
            var range = ValueRange.Read(map, path);
            values = [Section.Value(range.From, key, path), Section.Value(range.To, key, path)];
            continuous = range.Count is null && sampled && IsTuned ? range : null;
            if (continuous is null)
            {
                values = range.Spaced(range.Count ?? CountWholeNumbers(range, path)).Select(Rounded);
            }
        }

        Values = [.. values.Select(value => value is null
                ? throw InputException.At(path, "a value is missing. Give a list, such as [1, 2, 5], or a range.")
                : Section.Value(value, key, path))
            .DistinctBy(value => value.ToJsonString())];
        if (Values.Count == 0)
        {
            throw InputException.At(path, "the list is empty. Give it a value, or remove the key.");
        }
    }

    public string Name { get; }

    /// <summary>The key within its section.</summary>
    public string Setting { get; }

    /// <summary>Canonical and distinct. A continuous range has its two ends here.</summary>
    public IReadOnlyList<JsonNode> Values { get; }

    /// <summary>How many values it has, or null for a continuous range.</summary>
    public int? Levels => continuous is null ? Values.Count : null;

    public bool VariesProblem => Name.StartsWith(ProblemPrefix, StringComparison.Ordinal);

    /// <summary>Whether its values compete, as neither problems nor seeds do.</summary>
    public bool IsTuned => !VariesProblem && Setting != "seed";

    /// <summary>The value at a point of the unit interval.</summary>
    public JsonNode At(double share) => continuous switch
    {
        null => Values[(int)(share * Values.Count)],
        // Rounding a linear range would give its two ends half the chance of the others.
        { Logarithmic: false } when whole =>
            Math.Min(continuous.From, continuous.To) + Math.Floor(share * (Math.Abs(continuous.To - continuous.From) + 1)),
        _ => Rounded(continuous.At(share, tolerance: 1e-5)),
    };

    /// <summary>The canonical form, for comparing definitions.</summary>
    public JsonNode ToJson() => continuous is null
        ? new JsonArray([.. Values.Select(value => value.DeepClone())])
        : Section.Of(("from", continuous.From), ("to", continuous.To), ("scale", continuous.Logarithmic ? "log" : "linear"));

    private JsonNode Rounded(double value) => whole ? Math.Round(value) : value;

    private int CountWholeNumbers(ValueRange range, string path)
    {
        if (!whole || range.Logarithmic)
        {
            throw InputException.At(
                path, $"say how many values the range has, as in 'count: 5'{(IsTuned ? ", or sample it under search" : "")}.");
        }

        double count = Math.Abs(range.To - range.From) + 1;
        return count <= SearchSpace.MaxPoints ? Math.Max(2, (int)count) : throw SearchSpace.TooManyPoints(count, path);
    }
}
