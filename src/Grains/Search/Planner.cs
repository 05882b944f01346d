using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Data;

namespace Sfls.Grains.Search;

/// <summary>Turns an experiment into its trials. It builds each problem once, so bad data is refused before any work starts.</summary>
internal sealed class Planner
{
    public const int MaxPoints = 250_000, MaxProblems = 1000;

    private readonly Experiment experiment;
    private readonly SearchSpace space;
    private readonly List<ProblemSpec> problems = [];
    private readonly List<(int Problem, SolverSettings Settings)> points = [];
    private readonly List<string> warnings = [];

    private Planner(Experiment experiment, ProblemKinds kinds)
    {
        this.experiment = experiment;
        var problemKeys =
            experiment.Problems.SelectMany(entry => Blame(entry, null, () => kinds.Find(Json.Text(entry.Settings["kind"])).Keys));
        space = new(experiment.Grid, experiment.Search, problemKeys);
        double count = space.PointCount * experiment.Problems.Count * experiment.Solvers.Count;
        if (count > MaxPoints)
        {
            throw TooManyPoints(count, "grid");
        }

        if (space.ProblemVariantCount * experiment.Problems.Count is > MaxProblems and var variants)
        {
            throw InputException.At("grid", $"this makes {variants:N0} problems, and the limit is {MaxProblems:N0}.");
        }
    }

    /// <param name="experiment">What the user wrote.</param>
    /// <param name="kinds">The kinds that this program knows.</param>
    /// <param name="locate">Finds a data file by its name in the experiment.</param>
    /// <param name="cache">Keeps the parsed data, for a silo in this process to share.</param>
    public static CampaignPlan Plan(Experiment experiment, ProblemKinds kinds, Func<string, DataFile> locate, DataCache cache) =>
        new Planner(experiment, kinds).Plan(kinds, locate, new ProblemInputs(file => locate(file.Name), cache));

    public static InputException TooManyPoints(double count, string key) => InputException.At(
        key, $"this makes {count:N0} points, and the limit is {MaxPoints:N0}. Shorten the lists, or sample them under search.");

    private static void Define(JsonObject definition, string one, JsonObject[] sections) =>
        definition[sections.Length == 1 ? one : one + "s"] = sections.Length == 1 ? sections[0] : new JsonArray(sections);

    /// <summary>What a lone solve would say before it starts: how the data was read, and the steps that the theory demands.</summary>
    private static IEnumerable<string> Remarks(Problem problem, IEnumerable<SolverSettings> solvers) =>
    [
        .. (problem as LinearProblem)?.Data.Notes ?? [],
        .. solvers.Where(settings => settings.Method == Method.Guaranteed).Take(1)
            .Select(settings => Solver.Create(problem, settings).Announcement).OfType<string>(),
    ];

    private CampaignPlan Plan(ProblemKinds kinds, Func<string, DataFile> locate, ProblemInputs inputs)
    {
        // Every key and file name is checked before the first file is parsed, which is the slow part.
        var variants = experiment.Problems.SelectMany(entry => space.ProblemVariants(entry.Settings)
            .Select(variant => (entry, spec: Blame(entry, null, () => kinds.Resolve(variant, locate))))).ToList();
        var solvers = experiment.Solvers.SelectMany(entry => space.SolverPoints(entry.Settings)
            .Select(point => (entry, settings: SolverKeys.Read(point)))).ToList();
        foreach ((Entry entry, ProblemSpec spec) in variants.DistinctBy(variant => variant.spec.Identity))
        {
            Problem problem = Blame(entry, null, () => kinds.Build(spec, inputs));
            CheckTuningSuits(problem);
            points.AddRange(solvers.Select(solver =>
                (problems.Count, Blame(entry, solver.entry, () => solver.settings.For(problem, experiment.Budget)))));
            warnings.AddRange(Remarks(problem, points.Skip(points.Count - solvers.Count).Select(point => point.Settings)));
            problems.Add(spec);
        }

        if (problems.Count < variants.Count)
        {
            warnings.Add("A problem is given more than once. It runs once, and has one entry among the winners.");
        }

        WarnOfIdleKeys();
        var first = variants.GroupBy(variant => variant.entry.Path).Select(group => group.First().spec);
        return CampaignPlan.Create(
            experiment.Name, Definition(first), experiment.Schedule, problems, points) with
        { Warnings = [.. warnings.Distinct()] };
    }

    private void CheckTuningSuits(Problem problem)
    {
        if (experiment.Schedule.IsTuned && problem.RowsPerPass is null
            && experiment.Schedule.Rungs[0] is { Steps: null, Outer: null, Seconds: null })
        {
            throw InputException.At("tuning.passes", "this problem is sampled and has no rows to pass over. Give the limit in steps.");
        }
    }

    private void WarnOfIdleKeys()
    {
        // Which keys a method keeps does not depend on their values, so one point of each shape is enough.
        var used = points.DistinctBy(point =>
            (point.Problem, point.Settings.Method, point.Settings.Level is null, point.Settings.Inner is null))
            .SelectMany(point => SolverKeys.Write(point.Settings).Select(entry => entry.Key)).ToHashSet();
        string[] written = [.. experiment.Solvers.SelectMany(solver => solver.Settings.Select(entry => entry.Key)).Distinct()];
        foreach (string key in written.Union(space.Axes.Where(axis => !axis.VariesProblem).Select(axis => axis.Setting)))
        {
            if (!used.Contains(key))
            {
                warnings.Add($"None of this experiment's methods uses '{key}', so it has no effect.");
            }
            else if (experiment.UsesPaperGrid && written.Contains(key) && experiment.Grid.ContainsKey(key))
            {
                warnings.Add($"With tuning and no grid, the paper's grid replaces solver.{key}. Write a grid to keep it.");
            }
        }
    }

    private JsonObject Definition(IEnumerable<ProblemSpec> specs)
    {
        JsonObject definition = [];
        Define(definition, "problem", [.. specs.Select(spec => spec.Json)]);
        Define(definition, "solver", [.. experiment.Solvers.Select(solver => solver.Settings.DeepClone().AsObject())]);
        definition["grid"] = Section.Of([.. space.Axes.Select(axis => (axis.Name, axis.ToJson()))]);
        definition["search"] = space.Search;
        definition["budget"] = BudgetKeys.Write(experiment.Budget);
        if (experiment.Schedule is { IsTuned: true } schedule)
        {
            JsonObject tuning = BudgetKeys.Write(schedule.Rungs[^2]);
            (tuning["rungs"], tuning["factor"]) = (schedule.FullRung, schedule.Factor);
            definition["tuning"] = tuning;
        }

        return definition;
    }

    /// <summary>Points an error about "problem.KEY" or "solver.KEY" at the place where this file gives that key.</summary>
    private T Blame<T>(Entry problem, Entry? solver, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error) when (error.Key?.Split('.', 3) is [var section and ("problem" or "solver"), var name, ..])
        {
            string axis = section == "problem" ? Axis.ProblemPrefix + name : name;
            string key = experiment.Grid.ContainsKey(axis)
                ? $"grid.{axis}"
                : ((section == "problem" ? problem : solver)?.Path ?? section) + error.Key[section.Length..];
            throw new InputException(error.Message.Replace($"{error.Key}:", $"{key}:"), error) { Key = key };
        }
    }
}
