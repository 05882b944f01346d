using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Samplers;

namespace Sfls.Sweeps.Experiments;

/// <summary>The <c>grid</c> and <c>search</c> sections as one solver has them: which values of which keys it tries.</summary>
internal sealed class SearchSpace
{
    public const int MaxTrials = 1_000_000;

    /// <summary>A sampler that learns looks at every earlier point for each new one.</summary>
    private const int MaxLearntPoints = 10_000;

    private const int DefaultParallel = 4;

    private readonly Axis[] tuned;
    private readonly Dimension[] dimensions;
    private readonly Axis? seeds;
    private readonly long seed;
    private readonly int parallel;

    /// <param name="shared">The axes of the experiment's grid.</param>
    /// <param name="solver">The solver, whose own axes replace those.</param>
    /// <param name="search">The section, as <see cref="ReadSearch"/> gives it.</param>
    public SearchSpace(IEnumerable<Axis> shared, Entry solver, JsonObject search)
    {
        Sampler = SamplerOf(search);
        OwnAxes = ReadAxes(solver.Grid, search, [], selection: null, $"{solver.Path}.grid");
        Axes = [.. shared.Where(axis => !solver.Grid.ContainsKey(axis.Name)), .. OwnAxes];
        tuned = [.. Axes.Where(axis => axis.IsTuned)];
        seeds = Axes.FirstOrDefault(axis => axis.Name == "seed");
        (seed, parallel) = ((long)Json.Number(search["seed"]), (int)(Json.TryNumber(search["parallel"]) ?? DefaultParallel));
        Points = tuned is [] ? 1 : Json.TryNumber(search["points"]) ?? Product(tuned);

        List<string> names = [.. tuned.Select(axis => axis.Name).Order(StringComparer.Ordinal)];
        dimensions = Array.ConvertAll(tuned, axis => new Dimension(names.IndexOf(axis.Name), axis.Levels, axis.IsOrdered));
    }

    public static Key[] Keys =>
    [
        Key.Choice(
            "sampling", "grid: every combination. random, sobol: a seeded sample of them. tpe: points chosen from the results so far.",
            [.. SamplerCatalog.All.Select(sampler => sampler.Name)]),
        Key.Count("points", "How many distinct points to sample, for each problem and solver.", 1, MaxTrials),
        Key.Count("seed", "Fixes the sample. The trials have seeds of their own.", 0, Key.LargestCount, 0),
        Key.Count(
            "parallel", $"tpe: how many points may run at once, unaware of each other's results. Default: {DefaultParallel}.", 1, 1000),
    ];

    public Sampler Sampler { get; }

    public IReadOnlyList<Axis> Axes { get; }

    public IReadOnlyList<Axis> OwnAxes { get; }

    /// <summary>The most points that it has for each problem. A double, since a product of lists can pass any integer.</summary>
    public double Points { get; }

    /// <summary>The most trials that it has for each problem and fold.</summary>
    public double Trials => Points * (seeds?.Values.Count ?? 1);

    /// <summary>The paper's grid of θ, τ and K.</summary>
    public static JsonObject PaperGrid() => new()
    {
        ["theta"] = new JsonArray(1.1, 2, 5),
        ["tau"] = new JsonArray(0.05, 0.1, 1, 2, 5),
        ["inner"] = new JsonArray(50, 100, 200, 300),
    };

    /// <summary>The <c>search</c> section, checked, with its defaults.</summary>
    public static JsonObject ReadSearch(JsonObject given)
    {
        JsonObject search = Section.Resolve(given, Keys, "search");
        Sampler sampler = SamplerOf(search);
        if (sampler.IsExhaustive == search.ContainsKey("points"))
        {
            throw InputException.At(
                "search.points",
                sampler.IsExhaustive ? "a grid runs every point. Add 'sampling: tpe', sobol or random." : "say how many points to draw.");
        }

        if (!sampler.Learns)
        {
            return search.ContainsKey("parallel")
                ? throw InputException.At("search.parallel", "only tpe uses this key. Any number of other points can run at once.")
                : search;
        }

        search["parallel"] ??= (double)DefaultParallel;
        return Json.Number(search["points"]) <= MaxLearntPoints
            ? search
            : throw InputException.At("search.points", $"{sampler.Name} takes at most {MaxLearntPoints:N0} points. Use sobol for more.");
    }

    /// <summary>A grid's axes. <paramref name="problemKeys"/> are those that <c>problem.KEY</c> may name.</summary>
    public static Axis[] ReadAxes(
        IEnumerable<KeyValuePair<string, JsonNode?>> grid, JsonObject search, IEnumerable<Key> problemKeys, Selection? selection,
        string section = "grid")
    {
        var keys = SolverKeys.All.ToDictionary(key => key.Name);
        foreach (Key key in problemKeys)
        {
            keys.TryAdd(Axis.ProblemPrefix + key.Name, key);
        }

        return [.. grid.Select(entry => new Axis(
            entry.Key, entry.Value, Find(keys, entry.Key, section), sampled: !SamplerOf(search).IsExhaustive,
            selected: selection?.Over.Contains(entry.Key) == true, section))];
    }

    public static double Product(IEnumerable<Axis> axes) => axes.Aggregate(1.0, (count, axis) => count * axis.Values.Count);

    public static InputException TooManyTrials(double count, string key) => InputException.At(
        key, $"this makes {count:N0} trials, and the limit is {MaxTrials:N0}. Shorten the lists, or sample them under search.");

    public int ResultsNeeded(int index) => Sampler.ResultsNeeded(index, parallel);

    public double[] Draw(int index) => Sampler.Draw(index, seed, dimensions);

    public IEnumerable<double[]> Suggest(IReadOnlyList<Observation> observed, IReadOnlyList<double[]> pending) =>
        Sampler.Suggest(seed, dimensions, observed, pending);

    /// <summary>
    /// Every combination of the values that can be listed, with the other keys at their middle; none if there are too many.
    /// </summary>
    /// <param name="matters">Whether a key has any effect.</param>
    /// <returns>How many there are, whether they are the whole space, and the point of each.</returns>
    public (int Count, bool IsWhole, Func<int, double[]> At) Combinations(Func<Axis, bool> matters)
    {
        Dimension[] listed = Array.ConvertAll(tuned, axis => new Dimension(0, matters(axis) ? axis.Listable ?? 1 : 1));
        double count = listed.Aggregate(1.0, (product, dimension) => product * dimension.Levels!.Value);
        double[] At(int index) =>
            [.. new GridSampler().Draw(index, 0, listed).Select((share, d) => tuned[d].ShareOf((int)(share * listed[d].Levels!.Value)))];
        return count <= MaxTrials ? ((int)count, tuned.Where(matters).All(axis => axis.Listable is not null), At) : (0, false, At);
    }

    /// <summary>A solver's settings at a point, once for each seed.</summary>
    public IEnumerable<SolverSettings> SettingsAt(double[] point, SolverSettings solver)
    {
        for (int d = 0; d < tuned.Length; d++)
        {
            solver = tuned[d].SetsProblem ? solver : With(solver, tuned[d], tuned[d].At(point[d]));
        }

        return seeds is null ? [solver] : seeds.Values.Select(value => With(solver, seeds, value));
    }

    /// <summary>The values of the selected problem keys at a point, in the order of their names.</summary>
    public JsonObject ChoiceAt(double[] point) => Section.Of(
    [
        .. tuned.Index().Where(axis => axis.Item.SetsProblem).OrderBy(axis => axis.Item.Name, StringComparer.Ordinal)
            .Select(axis => (axis.Item.Setting, (JsonNode?)axis.Item.At(point[axis.Index]).DeepClone())),
    ]);

    private static Sampler SamplerOf(JsonObject search) => SamplerCatalog.Find(Json.Text(search["sampling"])!);

    private static Key Find(Dictionary<string, Key> keys, string name, string section)
    {
        string meant = keys.ContainsKey(Axis.ProblemPrefix + name) ? Axis.ProblemPrefix + name : name.Replace("solver.", "");
        return keys.GetValueOrDefault(name)
            ?? throw InputException.At($"{section}.{name}", $"unknown key. {Text.Suggest(meant, keys.Keys)}");
    }

    private static SolverSettings With(SolverSettings solver, Axis axis, JsonNode value) =>
        SolverKeys.Table[axis.Setting].Set(solver, value);
}
