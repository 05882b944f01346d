using System.CommandLine;
using System.Diagnostics;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Models;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Commands.Models;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Reports.Models;
using Sfls.Reports.Runs;

namespace Sfls.Commands.Solving;

/// <summary><c>sfls solve</c>: one run in this process, with no silo.</summary>
internal static class SolveCommand
{
    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(250);

    public static Command Create(CommandContext context)
    {
        Argument<string> target = new("FILE|KIND")
        {
            Description = $"An experiment file, or a kind of problem: {string.Join(", ", context.Kinds.All.Select(kind => kind.Name))}.",
        };
        Option<string> folder = new("--out") { Description = "Save the answer as model.json in this folder.", HelpName = "folder" };
        Option<bool> json = Verb.JsonOption();
        Verb command = new(
            "solve",
            "Makes one run in this process. Flags set an experiment's keys, and override a file's.",
            "solve classifier --data adult.csv --label income --require 'ratio(positive_rate(sex)) >= 0.8' --holdout 0.2 --out model",
            "solve fairness --data adult.csv --label income --group sex=Female",
            "solve neyman-pearson --data digits.libsvm --scale maxabs --limits 0.5 --gap 0.02",
            "solve inventory --pairs all --out policy",
            "solve experiment.yaml --seed 3 --json") { target, folder, json };
        SolveFlags flags = new(
            new(command, "solver", SolverKeys.All),
            new(command, "budget", BudgetKeys.All),
            new(command, "problem", ProblemKeys(context.Kinds)));
        command.SetAction(parsed =>
        {
            SolveRequest request = new(parsed.GetRequiredValue(target), flags, parsed, context.Kinds);
            return Run(context, request, parsed.GetValue(folder), parsed.GetValue(json));
        });
        return command;
    }

    /// <summary>Each key once, with the kinds that take it in front of its help.</summary>
    private static IEnumerable<Key> ProblemKeys(ProblemKinds kinds) =>
        from kind in kinds.All
        from key in kind.Keys
        group new { kind.Name, Key = key } by key.Name into users
        let first = users.First().Key
        select first with { Help = $"({string.Join(", ", users.Select(user => user.Name))}) {first.Help}" };

    private static int Run(CommandContext context, SolveRequest request, string? folder, bool asJson)
    {
        ProblemSpec spec = request.Spec;
        if (folder is not null)
        {
            OutputFile.Prepare(ModelOutput.PathIn(folder));

            // The model names its files by their hashes, which are worked out while the run goes on.
            _ = Task.Run(() => spec.Identity);
        }

        long began = Stopwatch.GetTimestamp();
        Problem problem = request.Explain(() => spec.Build(new(file => request.Locate(file.Name), cache: null)));
        double loadSeconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        IReadOnlyList<string> dataNotes = problem.InputNotes;
        context.Note(dataNotes);

        SolverSettings given = request.Settings(problem.Traits);
        Budget budget = request.Explain(() => request.Budget.For(problem.Traits, given));
        SolverSettings settings = request.Explain(() => given.For(problem.Traits, budget));
        context.Note(ResultText.IdleKeys(given, settings));
        Solver solver = request.Explain(() => Solvers.Start(problem, settings));
        bool finished = Drive(context, solver, budget);
        RunResult result = solver.Finish().WithLoadSeconds(loadSeconds);
        if (!finished)
        {
            // What is said of an unproved gap would blame the budget.
            IEnumerable<string> notes = budget.Gap is null || problem.OwnMethod is not null ? result.Notes : [];
            result = result with { Notes = ["The run was interrupted: this is its best checked answer so far.", .. notes] };
        }

        Classifier? classifier = spec.ClassifierOf(problem, result);
        List<Evaluation> metrics = classifier?.Evaluate(problem.Data!) ?? [];
        result = result with { Notes = [.. classifier?.Warnings(metrics[0]) ?? [], .. result.Notes] };
        string? model = folder is null ? null : ModelOutput.Save(folder, spec, problem, result);
        RunReport.Print(context, spec, result, metrics, asJson, json =>
        {
            json.WriteString("model", model);
            json.WriteTexts("data_notes", dataNotes);
            json.WriteObjects("metrics", metrics, part => EvaluationJson.WriteFields(json, part));
        });
        if (!asJson)
        {
            context.Print(
                classifier is null || RuleText.Covers(metrics) ? [] : EvaluationText.Describe(metrics, classifier, trained: null));
            context.Print(model is null ? [] : ["", $"Saved {model}."]);
        }

        return !finished ? ExitStatus.Interrupted : result.Feasible ? ExitStatus.Done : ExitStatus.NoFeasiblePoint;
    }

    /// <summary>False if Ctrl-C ended the run.</summary>
    private static bool Drive(CommandContext context, Solver solver, Budget budget)
    {
        CancellationToken interrupt = context.Cancellation;
        solver.Threads = Environment.ProcessorCount;
        context.Note(solver.Announcement is { } announcement ? [announcement] : []);
        using ProgressDisplay progress = new(context);
        while (!solver.Advance(budget, Slice, interrupt))
        {
            if (interrupt.IsCancellationRequested)
            {
                return false;
            }

            progress.Show(done: null, ResultText.Progress(solver.Progress));
        }

        return true;
    }
}
