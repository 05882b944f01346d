using System.CommandLine;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.Settings;
using Sfls.Commands.Experiments;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Reading;

namespace Sfls.Commands.Solving;

/// <summary>The flags of <c>solve</c> that set an experiment's keys.</summary>
internal sealed record SolveFlags(KeyFlags Solver, KeyFlags Budget, KeyFlags Problem);

/// <summary>One run as the user asked for it: a kind or an experiment file, with any flags laid over it.</summary>
internal sealed class SolveRequest
{
    private readonly ExperimentFile? file;
    private readonly Dictionary<string, DataFile> flagFiles = [];
    private readonly SolverSettings settings;
    private readonly bool namesMethod;

    public SolveRequest(string target, SolveFlags flags, ParseResult parsed, ProblemKinds kinds)
    {
        JsonObject problem = new() { ["kind"] = target }, solverFlags = flags.Solver.Read(parsed);
        settings = SolverKeys.Read(solverFlags);
        if (!kinds.All.Any(kind => kind.Name.Equals(target, StringComparison.OrdinalIgnoreCase)))
        {
            file = Path.Exists(target) || Path.HasExtension(target) ? ExperimentFile.Load(target) : throw new InputException(
                $"'{target}' is neither a file nor a kind of problem. {Text.Suggest(target, kinds.All.Select(kind => kind.Name))}");
            (problem, settings) = file.Explain(() => file.Experiment.SingleRun(solverFlags));
        }

        namesMethod = solverFlags["method"] is not null || file?.Experiment.Solvers[0].MethodIsDefault == false;
        Key[] keys = Explain(() => kinds.Find(Json.Text(problem["kind"]))).Keys;
        JsonObject problemFlags = flags.Problem.Read(parsed, keys);
        foreach (Key key in keys)
        {
            if (key.FileIn(problemFlags[key.Name]) is { } path)
            {
                flagFiles[path] = DataPaths.Find(path);
            }
        }

        Spec = Explain(() => kinds.Resolve(Overlay(problem, problemFlags), Locate));
        Budget = BudgetKeys.Table.Overlay(file?.Experiment.Budget ?? new(), flags.Budget.Read(parsed));
    }

    public ProblemSpec Spec { get; }

    public Budget Budget { get; }

    /// <summary>The settings as given. A file's default method gives way to a problem's own.</summary>
    public SolverSettings Settings(ProblemTraits problem) =>
        problem.OwnMethod is null || namesMethod ? settings : settings with { Method = null };

    /// <summary>Paths in flags are relative to the working folder, and those in a file to the file.</summary>
    public DataFile Locate(string name) => flagFiles.GetValueOrDefault(name) ?? file!.Locate(name);

    /// <summary>Runs the work, and gives an error about a setting its file and line, where there is a file.</summary>
    public T Explain<T>(Func<T> work) => file is null ? work() : file.Explain(work);

    private static JsonObject Overlay(JsonObject below, JsonObject above)
    {
        JsonObject merged = below.DeepClone().AsObject();
        foreach ((string name, JsonNode? value) in above)
        {
            merged[name] = value?.DeepClone();
        }

        return merged;
    }
}
