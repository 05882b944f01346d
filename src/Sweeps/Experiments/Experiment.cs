using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;

namespace Sfls.Sweeps.Experiments;

/// <summary>A problem or solver section, and what errors call it: "solver", or "solvers[1]" within a list.</summary>
internal sealed record Entry(string Path, JsonObject Settings)
{
    /// <summary>Whether a solver's method was not written, but filled in with the default for a convex problem.</summary>
    public bool MethodIsDefault { get; init; }

    /// <summary>A solver's own values to try, which replace those of the experiment's grid.</summary>
    public JsonObject Grid { get; private init; } = [];

    /// <summary>Sets a solver's grid apart from its settings.</summary>
    public static Entry OfSolver(string path, JsonObject section) =>
        new(path, Section.Of([.. section.Where(entry => entry.Key != "grid").Select(entry => (entry.Key, entry.Value?.DeepClone()))]))
        {
            Grid = Experiment.Map(section["grid"], $"{path}.grid") ?? [],
        };
}

/// <summary>The sections of an experiment file, checked for shape. Planning checks what depends on the problem.</summary>
internal sealed class Experiment
{
    public const int MaxNameLength = 200;

    private static readonly string[] Sections =
        ["name", "problem", "problems", "solver", "solvers", "budget", "grid", "search", "select", "tuning"];

    public Experiment(JsonObject file, string defaultName)
    {
        // Editors find a JSON file's schema under this key.
        if (file.Select(entry => entry.Key).FirstOrDefault(key => key != "$schema" && !Sections.Contains(key)) is { } unknown)
        {
            throw InputException.At(unknown, $"unknown key. {Text.Suggest(unknown, Sections)}");
        }

        Name = CheckName(file["name"] is { } name ? name is JsonValue ? name.ToString().Trim() : "" : defaultName);
        Problems = Entries(file, "problem")
            ?? throw InputException.At("problem", "this section is required, as in 'problem: {kind: inventory}'.");
        Budget = BudgetKeys.Read(Map(file["budget"], "budget") ?? []);
        Schedule = Schedule.Read(file.ContainsKey("tuning") ? Map(file["tuning"], "tuning") ?? [] : null, Budget);
        Search = Map(file["search"], "search") ?? [];
        Entry[] solvers =
            [.. (Entries(file, "solver") ?? [new("solver", [])]).Select(solver => Entry.OfSolver(solver.Path, solver.Settings))];
        UsesPaperGrid = Schedule.IsTuned && file["grid"] is null && Array.TrueForAll(solvers, solver => solver.Grid.Count == 0);
        Grid = UsesPaperGrid ? SearchSpace.PaperGrid() : Map(file["grid"], "grid") ?? [];
        Solvers = Array.ConvertAll(solvers, WithMethod);
        Selection = !file.ContainsKey("select") ? null : Selection.Read(
            Map(file["select"], "select") ?? [], solvers.SelectMany(solver => solver.Grid).Concat(Grid).Select(axis => axis.Key));
    }

    public string Name { get; }

    public IReadOnlyList<Entry> Problems { get; }

    /// <summary>Validated, each with its method filled in.</summary>
    public IReadOnlyList<Entry> Solvers { get; }

    public Budget Budget { get; }

    public Schedule Schedule { get; }

    public JsonObject Grid { get; }

    public bool UsesPaperGrid { get; }

    public JsonObject Search { get; }

    /// <summary>Null where configurations compete on their training rows.</summary>
    public Selection? Selection { get; }

    public static string CheckName(string name) => name.Length is > 0 and <= MaxNameLength && !name.Any(char.IsControl)
        ? name
        : throw InputException.At("name", $"must be one line of 1 to {MaxNameLength} characters.");

    /// <summary>The one problem and solver that <c>sfls solve</c> runs, with some solver keys laid over the file's.</summary>
    public (JsonObject Problem, SolverSettings Solver) SingleRun(JsonObject overrides)
    {
        if (Problems.Count > 1 || Solvers.Count > 1)
        {
            throw InputException.At(Problems.Count > 1 ? "problems" : "solvers", "solve makes one run. Use 'sfls sweep' for a list.");
        }

        // The keys count towards the default method, as they would in the file.
        JsonObject solver = Solvers[0].Settings;
        SolverSettings settings = SolverKeys.Read(solver);
        if (Solvers[0].MethodIsDefault)
        {
            settings = settings with { Method = DefaultMethod(key => solver.ContainsKey(key) || overrides.ContainsKey(key)) };
        }
        return (Problems[0].Settings, SolverKeys.Table.Overlay(settings, overrides));
    }

    public static JsonObject? Map(JsonNode? node, string path) => node is null or JsonObject
        ? node?.AsObject()
        : throw InputException.At(path, $"expected a map of keys and values, but found {Json.Show(node)}.");

    private static Entry[]? Entries(JsonObject file, string one) => (file[one], file[one + "s"]) switch
    {
        (null, null) => null,
        (JsonArray, null) => throw InputException.At(one, $"expected a map. For a list, write '{one}s'."),
        (var single, null) => [new(one, Map(single, one)!)],
        (null, JsonArray { Count: > 0 } list) =>
            [.. list.Select((item, i) => new Entry($"{one}s[{i}]", Map(item, $"{one}s[{i}]") ?? []))],
        (null, _) => throw InputException.At(one + "s", $"expected a list of at least one {one}."),
        _ => throw InputException.At(one + "s", $"give either '{one}' or '{one}s', not both."),
    };

    private Entry WithMethod(Entry solver)
    {
        JsonObject settings = Section.Resolve(solver.Settings, SolverKeys.All, solver.Path);
        settings["method"] ??= Text.Name(DefaultMethod(key => settings.ContainsKey(key) || solver.Grid.ContainsKey(key)));
        return solver with { Settings = settings, MethodIsDefault = solver.Settings["method"] is null };
    }

    private Method DefaultMethod(Func<string, bool> isGiven) =>
        Algorithms.Methods.Solvers.Default(key => isGiven(key) || Grid.ContainsKey(key), Schedule.IsTuned);
}
