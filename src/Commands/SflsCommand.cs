using System.CommandLine;
using System.CommandLine.Help;
using Sfls.Algorithms;
using Sfls.Commands.Shared;
using Sfls.Reports.Tables;

namespace Sfls.Commands;

/// <summary>The <c>sfls</c> command line, for the tool and for host programs with problems of their own.</summary>
public static class SflsCommand
{
    /// <summary>Runs one command on the console, and gives its exit status.</summary>
    /// <param name="args">The program's arguments.</param>
    /// <param name="kinds">The kinds of problem that the commands know. By default, the built-in ones.</param>
    public static async Task<int> RunAsync(string[] args, ProblemKinds? kinds = null)
    {
        using ConsoleEncoding encoding = new();
        using Interrupt interrupt = new();
        using Stream output = Console.OpenStandardOutput();
        using CommandContext context = new(kinds ?? new(), output, Console.Error, interrupt.Watch);
        TextTable.FitTo(Console.IsOutputRedirected ? null : () => Console.WindowWidth);
        return await RunInAsync(context, args);
    }

    internal static async Task<int> RunInAsync(CommandContext context, string[] args)
    {
        try
        {
            // Without response files, an argument that starts with @ is an argument.
            ParseResult parsed = Root(context).Parse(args is [] ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
            Usage.Check(parsed);
            return await parsed.InvokeAsync(new()
            {
                Output = context.Out,
                Error = context.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (Exception error)
        {
            return Failures.Report(error, context);
        }
    }

    private static RootCommand Root(CommandContext context)
    {
        RootCommand root = new("Solves and sweeps convex problems with expectation constraints, and checks that the answer is feasible.")
        {
            Solving.SolveCommand.Create(context),
            Campaigns.SweepCommand.Create(context),
            Campaigns.StatusCommand.Create(context),
            Results.ResultsCommand.Create(context),
            Results.ReportCommand.Create(context),
            Results.RerunCommand.Create(context),
            Experiments.InitCommand.Create(context),
            Experiments.ExperimentSchema.Create(context),
            Paper.PaperCommand.Create(context),
            Models.InspectCommand.Create(context),
            Models.PredictCommand.Create(context),
            Models.EvaluateCommand.Create(context),
            Models.ExplainCommand.Create(context),
        };
        Campaigns.ControlCommands.Create(context).ToList().ForEach(root.Add);
        root.Add(Campaigns.TransferCommands.Export(context));
        root.Add(Campaigns.TransferCommands.Import(context));
        root.Add(Campaigns.SiloCommand.Create(context));
        root.Add(Campaigns.OperatorCommands.Certs(context));
        root.Add(Campaigns.OperatorCommands.Health(context));
        root.Directives.Clear();
        foreach (Option option in root.Options)
        {
            if (option.Action is HelpAction help)
            {
                option.Action = new HelpWithExamples(help);
            }
        }

        return root;
    }
}
