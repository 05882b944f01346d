using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Samplers;

namespace Sfls.Sweeps.Experiments;

/// <summary>The <c>grid</c> and <c>search</c> sections: which values of which keys a campaign tries.</summary>
internal sealed class SearchSpace
{
    public const int MaxPoints = 250_000;

    private readonly Axis[] tuned;
    private readonly Dimension[] dimensions;

    /// <summary>Reads the sections. <paramref name="problemKeys"/> are those that <c>problem.KEY</c> may name.</summary>
    public SearchSpace(JsonObject grid, JsonObject search, IEnumerable<Key> problemKeys)
    {
        Search = Section.Resolve(search, Keys, "search");
        Sampler = SamplerCatalog.Find(Json.Text(Search["sampling"])!);
        if (Sampler.IsExhaustive == Search.ContainsKey("points"))
        {
            throw InputException.At(
                "search.points",
                Sampler.IsExhaustive
                    ? "a grid runs every point. Add 'sampling: sobol' or 'sampling: random'."
                    : "say how many points to draw.");
        }

        var keys = SolverKeys.All.ToDictionary(key => key.Name);
        foreach (Key key in problemKeys)
        {
            keys.TryAdd(Axis.ProblemPrefix + key.Name, key);
        }

        Axes = [.. grid.Select(entry => new Axis(entry.Key, entry.Value, Find(keys, entry.Key), sampled: !Sampler.IsExhaustive))];
        tuned = [.. Axes.Where(axis => axis.IsTuned)];
        if (!Sampler.IsExhaustive && tuned.Length == 0)
        {
            throw InputException.At("search.sampling", "there is nothing to sample: put a solver key, other than seed, under grid.");
        }

        List<string> names = [.. tuned.Select(axis => axis.Name).Order(StringComparer.Ordinal)];
        dimensions = Array.ConvertAll(tuned, axis => new Dimension(names.IndexOf(axis.Name), axis.Levels));
    }

    public static Key[] Keys =>
    [
        Key.Choice(
            "sampling", "grid: every combination. random, sobol: a seeded sample of them.",
            [.. SamplerCatalog.All.Select(sampler => sampler.Name)]),
        Key.Count("points", "How many points random or sobol sampling draws.", 1, MaxPoints),
        Key.Count("seed", "Fixes the sample. The trials have seeds of their own.", 0, Key.LargestCount, 0),
    ];

    public JsonObject Search { get; }

    public Sampler Sampler { get; }

    public IReadOnlyList<Axis> Axes { get; }

    /// <summary>A double, since a product of lists can pass any integer.</summary>
    public double ProblemVariantCount => Product(Axes.Where(axis => axis.VariesProblem));

    /// <summary>How many points the sampler proposes for each problem.</summary>
    public double Points => Json.TryNumber(Search["points"]) ?? Product(tuned);

    /// <summary>The paper's grid of θ, τ and K.</summary>
    public static JsonObject PaperGrid() => new()
    {
        ["theta"] = new JsonArray(1.1, 2, 5),
        ["tau"] = new JsonArray(0.05, 0.1, 1, 2, 5),
        ["inner"] = new JsonArray(50, 100, 200, 300),
    };

    public static InputException TooManyPoints(double count, string key) => InputException.At(
        key, $"this makes {count:N0} points, and the limit is {MaxPoints:N0}. Shorten the lists, or sample them under search.");

    /// <summary>Refuses a space that is too large to run for each of so many pairs of a problem and a solver.</summary>
    public void CheckSize(int pairs)
    {
        double count = pairs * Points * Product(Axes.Where(axis => !axis.IsTuned));
        if (count > MaxPoints)
        {
            throw TooManyPoints(count, "grid");
        }
    }

    public IEnumerable<JsonObject> ProblemVariants(JsonObject problem) => Axes.Where(axis => axis.VariesProblem).Aggregate(
        (IEnumerable<JsonObject>)[problem],
        (sections, axis) => sections.SelectMany(section => axis.Values.Select(value => With(section, axis, value))));

    public double[] Propose(int index, IReadOnlyList<Observation> observed) =>
        Sampler.Propose(index, (long)Json.Number(Search["seed"]), dimensions, observed);

    /// <summary>A solver's settings at a point, once for each seed.</summary>
    public IEnumerable<SolverSettings> SettingsAt(double[] point, SolverSettings solver)
    {
        for (int d = 0; d < tuned.Length; d++)
        {
            solver = With(solver, tuned[d], tuned[d].At(point[d]));
        }

        return Axes.FirstOrDefault(axis => axis.Name == "seed") is { } seeds
            ? seeds.Values.Select(seed => With(solver, seeds, seed))
            : [solver];
    }

    private static Key Find(Dictionary<string, Key> keys, string name)
    {
        string meant = keys.ContainsKey(Axis.ProblemPrefix + name) ? Axis.ProblemPrefix + name : name.Replace("solver.", "");
        return keys.GetValueOrDefault(name) ?? throw InputException.At($"grid.{name}", $"unknown key. {Text.Suggest(meant, keys.Keys)}");
    }

    private static double Product(IEnumerable<Axis> axes) => axes.Aggregate(1.0, (count, axis) => count * axis.Values.Count);

    private static JsonObject With(JsonObject section, Axis axis, JsonNode value)
    {
        JsonObject copy = section.DeepClone().AsObject();
        copy[axis.Setting] = value.DeepClone();
        return copy;
    }

    private static SolverSettings With(SolverSettings solver, Axis axis, JsonNode value) =>
        SolverKeys.Table[axis.Setting].Set(solver, value);
}
