using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Common;

namespace Sfls.Sweeps.Experiments;

/// <summary>One key of the grid, with its values: a list, or a range that sampling may draw from anywhere.</summary>
internal sealed class Axis
{
    public const string ProblemPrefix = "problem.";

    /// <summary>A range of more whole numbers than this is neither spelt out in a definition nor searched value by value.</summary>
    private const int LongestList = 10_000;

    private readonly ValueRange? continuous, longRange;
    private readonly bool whole;

    /// <param name="name">As the grid writes it: a solver key, or problem.KEY.</param>
    /// <param name="given">A list, a range or one value.</param>
    /// <param name="key">The setting that it varies.</param>
    /// <param name="sampled">Whether the search samples. Problems and seeds are always run in full.</param>
    /// <param name="selected">Whether <c>select</c> names it.</param>
    /// <param name="section">What errors call its grid.</param>
    public Axis(string name, JsonNode? given, Key key, bool sampled, bool selected = false, string section = "grid")
    {
        (Name, Setting, whole) = (name, key.Name, key.Type is KeyType.Integer or KeyType.CountOrFile);
        IsTuned = SetsProblem ? selected : Setting != "seed";
        string path = $"{section}.{name}";
        IEnumerable<JsonNode?> values = given is JsonArray list ? list.ToArray() : [given];
        if (given is JsonObject map)
        {
            var range = ValueRange.Read(map, path);
            values = [Section.Value(range.From, key, path), Section.Value(range.To, key, path)];
            continuous = range.Count is null && sampled && IsTuned ? range : null;
            if (continuous is null)
            {
                int count = range.Count ?? CountWholeNumbers(range, path);
                if (range.Count is null && count > LongestList)
                {
                    longRange = range;
                    Values = [.. Enumerable.Range(0, count).Select(i => (JsonNode)(range.From + (i * Math.Sign(range.To - range.From))))];
                    return;
                }

                values = range.Spaced(count).Select(Rounded);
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

    /// <summary>How many values can be listed: its levels, or the whole numbers of a short range. Otherwise null.</summary>
    public int? Listable =>
        Levels ?? (whole && Math.Abs(continuous!.To - continuous.From) is < LongestList and var width ? (int)width + 1 : null);

    public bool IsOrdered => Values.All(value => Json.TryNumber(value) is not null)
        && Values.Zip(Values.Skip(1), (a, b) => Json.Number(a) < Json.Number(b)).Distinct().Count() < 2;

    public bool SetsProblem => Name.StartsWith(ProblemPrefix, StringComparison.Ordinal);

    /// <summary>Whether its values compete. Seeds never do, and a problem's key does only if it is selected.</summary>
    public bool IsTuned { get; }

    /// <summary>Whether each of its values makes a problem of its own.</summary>
    public bool VariesProblem => SetsProblem && !IsTuned;

    /// <summary>The point of the unit interval that gives one of the <see cref="Listable"/> values.</summary>
    public double ShareOf(int level) => continuous is { Logarithmic: true } range && Listable > 1
        ? Math.Log((range.From + (level * Math.Sign(range.To - range.From))) / range.From) / Math.Log(range.To / range.From)
        : (level + 0.5) / (Listable ?? 1);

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
    public JsonNode ToJson() => (continuous ?? longRange) is { } range
        ? Section.Of(("from", range.From), ("to", range.To), ("scale", range.Logarithmic ? "log" : "linear"))
        : new JsonArray([.. Values.Select(value => value.DeepClone())]);

    private JsonNode Rounded(double value) => whole ? Math.Round(value) : value;

    private int CountWholeNumbers(ValueRange range, string path)
    {
        if (!whole || range.Logarithmic)
        {
            throw InputException.At(
                path, $"say how many values the range has, as in 'count: 5'{(IsTuned ? ", or sample it under search" : "")}.");
        }

        double count = Math.Abs(range.To - range.From) + 1;
        return count <= SearchSpace.MaxTrials ? Math.Max(2, (int)count) : throw SearchSpace.TooManyTrials(count, path);
    }
}
