using System.Text.Json.Nodes;
using Sfls.Algorithms;

namespace Sfls.Grains.Search;

/// <summary>The <c>grid</c> and <c>search</c> sections: which values of which keys a campaign tries.</summary>
internal sealed class SearchSpace
{
    public static readonly Key[] Keys =
    [
        Key.Choice("sampling", "grid: every combination. random, sobol: a seeded sample of them.", "grid", "random", "sobol"),
        Key.Count("points", "How many points random or sobol sampling draws.", 1, Planner.MaxPoints),
        Key.Count("seed", "Fixes the sample. The trials have seeds of their own.", 0, SolverKeys.LargestCount, 0),
    ];

    private readonly string sampling;
    private readonly Axis[] tuned;

    /// <summary>Reads the sections. <paramref name="problemKeys"/> are those that <c>problem.KEY</c> may name.</summary>
    public SearchSpace(JsonObject grid, JsonObject search, IEnumerable<Key> problemKeys)
    {
        Search = Section.Resolve(search, Keys, "search");
        sampling = Json.Text(Search["sampling"])!;
        if ((sampling == "grid") == Search.ContainsKey("points"))
        {
            throw InputException.At(
                "search.points",
                sampling == "grid"
                    ? "a grid runs every point. Add 'sampling: sobol' or 'sampling: random'."
                    : "say how many points to draw.");
        }

        var keys = SolverKeys.All.ToDictionary(key => key.Name);
        foreach (Key key in problemKeys)
        {
            keys.TryAdd(Axis.ProblemPrefix + key.Name, key);
        }

        Axes = [.. grid.Select(entry => new Axis(entry.Key, entry.Value, Find(keys, entry.Key), sampled: sampling != "grid"))];
        tuned = [.. Axes.Where(axis => axis.IsTuned)];
        if (sampling != "grid" && tuned.Length == 0)
        {
            throw InputException.At("search.sampling", "there is nothing to sample: put a solver key, other than seed, under grid.");
        }
    }

    public JsonObject Search { get; }

    public IReadOnlyList<Axis> Axes { get; }

    /// <summary>A double, since a product of lists can pass any integer.</summary>
    public double ProblemVariantCount => Product(Axes.Where(axis => axis.VariesProblem));

    public double PointCount => Product(Axes.Where(axis => !axis.IsTuned)) * (Json.TryNumber(Search["points"]) ?? Product(tuned));

    /// <summary>The paper's grid of θ, τ and K.</summary>
    public static JsonObject PaperGrid() => new()
    {
        ["theta"] = new JsonArray(1.1, 2, 5),
        ["tau"] = new JsonArray(0.05, 0.1, 1, 2, 5),
        ["inner"] = new JsonArray(50, 100, 200, 300),
    };

    public IEnumerable<JsonObject> ProblemVariants(JsonObject problem) => Cross([problem], Axes.Where(axis => axis.VariesProblem));

    /// <summary>The solver sections to run, with the seeds of a configuration side by side.</summary>
    public IEnumerable<JsonObject> SolverPoints(JsonObject solver) =>
        Cross(sampling == "grid" ? Cross([solver], tuned) : Sample(solver), Axes.Where(axis => axis.Name == "seed"));

    private static Key Find(Dictionary<string, Key> keys, string name)
    {
        string meant = keys.ContainsKey(Axis.ProblemPrefix + name) ? Axis.ProblemPrefix + name : name.Replace("solver.", "");
        return keys.GetValueOrDefault(name) ?? throw InputException.At($"grid.{name}", $"unknown key. {Text.Suggest(meant, keys.Keys)}");
    }

    private static double Product(IEnumerable<Axis> axes) => axes.Aggregate(1.0, (count, axis) => count * axis.Values.Count);

    private static IEnumerable<JsonObject> Cross(IEnumerable<JsonObject> sections, IEnumerable<Axis> axes) =>
        axes.Aggregate(sections, (all, axis) => all.SelectMany(section => axis.Values.Select(value => With(section, axis, value))));

    private static JsonObject With(JsonObject section, Axis axis, JsonNode value)
    {
        JsonObject copy = section.DeepClone().AsObject();
        copy[axis.Setting] = value.DeepClone();
        return copy;
    }

    private IEnumerable<JsonObject> Sample(JsonObject solver)
    {
        Func<long, int, int, double> unit = sampling == "sobol" ? UnitPoints.Sobol : UnitPoints.Random;
        long seed = (long)Json.Number(Search["seed"]);
        // Dimensions follow the keys' names, so that reordering the file's lines draws the same points.
        var dimensions = tuned.OrderBy(axis => axis.Name, StringComparer.Ordinal).Index().ToArray();
        return Enumerable.Range(0, (int)Json.Number(Search["points"])).Select(point =>
            dimensions.Aggregate(solver, (section, axis) => With(section, axis.Item, axis.Item.At(unit(seed, point, axis.Index)))));
    }
}
