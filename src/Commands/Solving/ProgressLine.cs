using Sfls.Algorithms.Runs;
using Sfls.Commands.Shared;
using Sfls.Reports.Runs;

namespace Sfls.Commands.Solving;

/// <summary>A run's progress: one line redrawn on a terminal, and elsewhere plain lines that come ever more rarely.</summary>
internal sealed class ProgressLine(CommandContext context) : IDisposable
{
    private const int TerminalWidth = 79;

    private double nextPlainLine = 1;
    private bool drawn;

    public void Show(RunSummary run)
    {
        string line = ResultText.Progress(run);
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
