using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Data;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>Turns an experiment into its trials. It builds each problem once, so bad data is refused before any work starts.</summary>
internal sealed class Planner
{
    public const int MaxProblems = 1000;

    private readonly Experiment experiment;
    private readonly JsonObject search;
    private readonly Axis[] axes;

    /// <summary>One for each solver.</summary>
    private readonly SearchSpace[] spaces;
    private readonly List<string> warnings = [];

    private Planner(Experiment experiment, ProblemKinds kinds)
    {
        this.experiment = experiment;
        var problemKeys =
            experiment.Problems.SelectMany(entry => Blame(entry, null, () => kinds.Find(Json.Text(entry.Settings["kind"])).Keys));
        search = SearchSpace.ReadSearch(experiment.Search);
        axes = SearchSpace.ReadAxes(experiment.Grid, search, problemKeys, experiment.Selection);
        spaces = [.. experiment.Solvers.Select(solver => new SearchSpace(axes, solver, search))];
        if (!spaces[0].Sampler.IsExhaustive && !spaces.Any(space => space.Axes.Any(axis => axis.IsTuned)))
        {
            throw InputException.At(
                "search.sampling",
                "there is nothing to sample: put a solver key, other than seed, under grid, or name a problem's key under select.");
        }

        double variants = SearchSpace.Product(axes.Where(axis => axis.VariesProblem)) * experiment.Problems.Count;
        Search.CheckSize(variants, spaces, experiment.Selection);
        if (variants > MaxProblems)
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

    private static void Define(JsonObject definition, string one, JsonObject[] sections) =>
        definition[sections.Length == 1 ? one : one + "s"] = sections.Length == 1 ? sections[0] : new JsonArray(sections);

    /// <summary>Where a problem has its own method, one that the user did not name is left for each problem to choose.</summary>
    private static JsonObject SolverSection(Entry solver, SearchSpace space, bool hasOwnMethod)
    {
        JsonObject section = solver.Settings.DeepClone().AsObject();
        if (solver.MethodIsDefault && hasOwnMethod)
        {
            section.Remove("method");
        }
        if (space.OwnAxes.Count > 0)
        {
            section["grid"] = GridOf(space.OwnAxes);
        }
        return section;
    }

    private static JsonObject GridOf(IEnumerable<Axis> axes) => Section.Of([.. axes.Select(axis => (axis.Name, axis.ToJson()))]);

    private static JsonObject With(JsonObject section, Axis axis, JsonNode value)
    {
        JsonObject copy = section.DeepClone().AsObject();
        copy[axis.Setting] = value.DeepClone();
        return copy;
    }

    /// <summary>A problem for each combination of the keys that do not compete. One that does has its first value for now.</summary>
    private IEnumerable<JsonObject> ProblemVariants(JsonObject problem) => axes.Where(axis => axis.SetsProblem).Aggregate(
        (IEnumerable<JsonObject>)[problem],
        (sections, axis) => sections.SelectMany(section =>
            axis.Values.Take(axis.IsTuned ? 1 : axis.Values.Count).Select(value => With(section, axis, value))));

    private CampaignPlan Plan(ProblemKinds kinds, Func<string, DataFile> locate, ProblemInputs inputs)
    {
        // Every key and file name is checked before the first file is parsed, which is the slow part.
        var variants = experiment.Problems.SelectMany(entry => ProblemVariants(entry.Settings)
            .Select(variant => (Entry: entry, Spec: Blame(entry, null, () => kinds.Resolve(variant, locate))))).ToList();
        var distinct = variants.DistinctBy(variant => variant.Spec.Identity).ToList();
        ProblemSpec[] specs = [.. distinct.Select(variant => variant.Spec)];
        string[] labels = ProblemLabels.Of(specs);
        List<CampaignProblem> problems = [];
        foreach ((Entry entry, ProblemSpec spec) in distinct)
        {
            Problem problem = Blame(entry, null, () => spec.Build(inputs));
            experiment.Schedule.Rungs[0].CheckSuits(problem.Traits, experiment.Schedule.IsTuned ? "tuning" : "budget");
            experiment.Budget.CheckSuits(problem.Traits, "budget");
            warnings.AddRange(problem.InputNotes);
            if (experiment.Selection is { } selection)
            {
                SelectionChecks.CheckKind(spec);
                SelectionChecks.Variants(spec, selection, axes).ToList()
                    .ForEach(variant => Blame(entry, null, () => kinds.Parse(variant).Build(inputs)));
                warnings.AddRange(SelectionChecks.Warnings(selection));
            }
            ProblemSpec read = specs[problems.Count] = spec.AsRead(problem);
            problems.Add(new(labels[problems.Count], read.Json, read.Identity, problem.Traits));
        }

        JsonObject definition = Definition(
            variants.GroupBy(variant => variant.Entry.Path).Select(group => group.First().Spec),
            hasOwnMethod: problems.Exists(problem => problem.Traits!.OwnMethod is not null));
        var plan = CampaignPlan.Create(
            new(experiment.Name, definition, problems, experiment.Schedule, ProgramVersion.Current), specs, kinds, known: null,
            (problem, solver, work) => Blame(distinct[problem].Entry, experiment.Solvers[solver], () =>
            {
                work();
                return true;
            }));

        // What a lone solve would say before it starts.
        foreach (TrialRow trial in plan.Trials.DistinctBy(trial => (trial.Problem, trial.Settings.Method)))
        {
            if (Solvers.Of(trial.Settings).Announces)
            {
                warnings.Add(Solvers.Start(specs[trial.Problem].Build(inputs), trial.Settings).Announcement!);
            }
        }

        if (specs.Length < variants.Count)
        {
            warnings.Add("A problem is given more than once. It runs once, and has one entry among the winners.");
        }

        if (plan.MostPoints < Json.TryNumber(search["points"]))
        {
            warnings.Add($"search.points is {Wording.Whole((long)Json.Number(search["points"]))}, but the grid has at most "
                + $"{Wording.Count((long)plan.MostPoints, "distinct point")}, so all of them run.");
        }

        WarnOfIdleKeys(plan.Trials);
        return plan with { Warnings = [.. warnings.Distinct()] };
    }

    private void WarnOfIdleKeys(IEnumerable<TrialRow> trials)
    {
        // Which keys a method keeps does not depend on their values, so one trial of each shape is enough.
        var used = trials
            .DistinctBy(trial => (trial.Problem, trial.Settings.Method, trial.Settings.Level is null, trial.Settings.Inner is null))
            .SelectMany(trial => SolverKeys.Write(trial.Settings).Select(entry => entry.Key)).ToHashSet();
        string[] written = [.. experiment.Solvers.SelectMany(solver => solver.Settings.Select(entry => entry.Key)).Distinct()];
        var varied = spaces.SelectMany(space => space.Axes).Where(axis => !axis.SetsProblem).Select(axis => axis.Setting);
        foreach (string key in written.Union(varied))
        {
            if (experiment.UsesPaperGrid && !written.Contains(key)
                && trials.All(trial => Solvers.Of(trial.Settings).Speciality is not null))
            {
                continue;
            }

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

    private JsonObject Definition(IEnumerable<ProblemSpec> specs, bool hasOwnMethod)
    {
        JsonObject definition = [];
        Define(definition, "problem", [.. specs.Select(spec => spec.Json)]);
        Define(definition, "solver", [.. experiment.Solvers.Zip(spaces, (solver, space) => SolverSection(solver, space, hasOwnMethod))]);
        definition["grid"] = GridOf(axes);
        definition["search"] = search;
        if (experiment.Selection is { } selection)
        {
            definition["select"] = selection.ToJson();
        }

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
            string key = solver?.Grid.ContainsKey(axis) == true ? $"{solver.Path}.grid.{axis}"
                : experiment.Grid.ContainsKey(axis) ? $"grid.{axis}"
                : ((section == "problem" ? problem : solver)?.Path ?? section) + error.Key[section.Length..];
            throw new InputException(error.Message.Replace($"{error.Key}:", $"{key}:"), error) { Key = key };
        }
    }
}
