using System.CommandLine;
using System.Text;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Commands.Shared;
using Sfls.Common;

namespace Sfls.Commands.Experiments;

/// <summary><c>sfls init</c>: a commented experiment file, with its schema beside it for editors.</summary>
internal static class InitCommand
{
    private const string SchemaName = "sfls.schema.json";

    private const string SelectSection = """
        # select:                   # Chooses on held-out rows, and fits the winner again on all of them.
        #   folds: 5                # Or 'holdout: 0.2'.
        #   over: []                # The grid's problem keys that compete, such as problem.penalty.


        """;

    public static Command Create(CommandContext context)
    {
        Argument<string> file = new("FILE") { Description = "The file to write.", DefaultValueFactory = _ => "experiment.yaml" };
        Option<string> kind = new("--kind")
        {
            HelpName = "KIND",
            Description =
                $"One of {string.Join(", ", context.Kinds.All.Select(known => known.Name))}. Default: inventory, which needs no data.",
        };
        Verb command = new(
            "init", "Writes a commented experiment file to start from.", "init", "init adult.yaml --kind classifier") { file, kind };
        command.SetAction(parsed => Run(context, parsed.GetRequiredValue(file), parsed.GetValue(kind) ?? "inventory"));
        return command;
    }

    private static void Run(CommandContext context, string path, string kindName)
    {
        ProblemKind kind = context.Kinds.Find(kindName);
        if (Path.Exists(path))
        {
            throw new InputException($"{path} exists already, and init replaces nothing. Give another name.");
        }

        if (context.Kinds.All.Any(known => known.Name == path))
        {
            throw new InputException($"'{path}' is a kind of problem, not a file's name. Did you mean 'init --kind {path}'?");
        }

        string schema = Path.Combine(Path.GetDirectoryName(path) ?? "", SchemaName);
        OutputFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(Template(kind))));
        OutputFile.Write(schema, stream => stream.Write(Encoding.UTF8.GetBytes(ExperimentSchema.Write(context.Kinds))));
        string[] required = [.. kind.Keys.Where(key => key.Required).Select(key => key.Name)];
        context.Print(
            $"Wrote {path}, and {schema} for your editor.",
            $"{(required is [] ? "Run" : $"Fill in {string.Join(" and ", required)}, then run")} "
                + $"'sfls solve {path}' or 'sfls sweep {path}'.");
    }

    private static string Template(ProblemKind kind) => $$"""
        # yaml-language-server: $schema={{SchemaName}}
        # 'sfls solve' makes one run from problem, solver and budget. 'sfls sweep' uses every section.
        # Paths are relative to this file. Remove a '#' to set a key.

        # name: my-campaign         # Default: this file's name, less its extension.

        problem:                    # Or 'problems:' with a list. Each gets a winner of its own.
          kind: {{kind.Name}}
        {{Keys(kind.Keys)}}

        solver:                     # Or 'solvers:' with a list.
          seed: 0
        {{Keys(SolverKeys.All.Where(key => key.Name != "seed"))}}

        budget:                     # The first limit reached ends a run.
          gap: 0.01
        {{Keys(BudgetKeys.All.Where(key => key.Name != "gap"))}}

        # grid:                     # Any solver key, or problem.KEY. Points that differ only in seed are repeats.
        #   theta: [1.1, 2, 5]
        #   tau: {from: 0.05, to: 5, count: 5, scale: log}
        #   seed: [1, 2, 3]

        # search:                   # Samples the grid in place of running all of it.
        #   sampling: sobol         # Or random; or tpe, which learns from the results so far.
        #   points: 16

        {{Selection(kind)}}# tuning:                   # A short run for every point, then budget for the winner. No grid: the paper's.
        #   steps: 2000
        #   strategy: halving       # Shorter runs first, which only the better points survive. Default: paper.

        """;

    private static string Selection(ProblemKind kind) => kind.Classifier is null ? "" : SelectSection;

    private static string Keys(IEnumerable<Key> keys) => string.Join('\n', keys.OrderBy(key => !key.Required).Select(key =>
    {
        string setting = $"  {(key.Required ? "" : "# ")}{key.Name}: {Json.Text(key.Default)}";
        string choices = key.Choices is [] ? "" : $" ({string.Join(", ", key.Choices)})";
        return $"{setting,-27} # {(key.Required ? "Required. " : "")}{key.Help}{choices}";
    }));
}
