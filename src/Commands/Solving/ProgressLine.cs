using Sfls.Algorithms;
using Sfls.Commands.Shared;
using static Sfls.Algorithms.Text;

namespace Sfls.Commands.Solving;

/// <summary>A run's progress: one line redrawn on a terminal, and elsewhere plain lines that come ever more rarely.</summary>
internal sealed class ProgressLine(CommandContext context) : IDisposable
{
    private const int TerminalWidth = 79;

    private double nextPlainLine = 1;
    private bool drawn;

    public void Show(RunSummary run)
    {
        string state = run.Feasible ? $"objective {Number(run.Objective)}" : $"not yet feasible, by {Number(run.MaxViolation)}";
        string work = run.Passes is { } passes ? $"{Number(Math.Round(passes))} passes" : $"{Number(run.Steps)} steps";
        string line =
            $"{Number(Math.Round(run.Seconds))} s, {work}: {state}{(run.LowerBound is { } bound ? $", bound {Number(bound)}" : "")}";
        if (context.ErrorIsTerminal)
        {
            context.Error.Write($"\r{line,-TerminalWidth}");
            drawn = true;
        }
        else if (run.Seconds >= nextPlainLine)
        {
            context.Error.WriteLine(line);
            nextPlainLine = run.Seconds + Math.Min(run.Seconds, 60);
        }
    }

    public void Dispose() => context.Error.Write(drawn ? $"\r{"",TerminalWidth}\r" : "");
}
