using Spectre.Console;

namespace Sfls.Commands.Shared;

/// <summary>Some lines at the foot of a terminal, which are redrawn in place and erased at the end.</summary>
internal sealed class TerminalArea : IDisposable
{
    private readonly TaskCompletionSource closed = new();
    private readonly IAnsiConsole console;
    private readonly Task showing;
    private LiveDisplayContext live = null!;

    private TerminalArea(IAnsiConsole console)
    {
        this.console = console;
        using ManualResetEventSlim started = new();
        showing = console.Live(Text.Empty).AutoClear(true).StartAsync(context =>
        {
            live = context;
            started.Set();
            return closed.Task;
        });
        started.Wait();

        // A process that is killed could not give the cursor back.
        console.Cursor.Show();
    }

    /// <summary>Null where the terminal does not obey escape codes. On Windows, this also asks the console to obey them.</summary>
    public static TerminalArea? TryOpen(TextWriter terminal)
    {
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(terminal),
            Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            Enrichment = { UseDefaultEnrichers = false },
        });
        return console.Profile.Capabilities.Ansi ? new(console) : null;
    }

    public void Draw(double? done, string[] lines)
    {
        int width = Math.Min(40, console.Profile.Width - 6), filled = (int)(width * Math.Clamp(done ?? 0, 0, 1));
        string[] bar =
            done is null || width < 1 ? [] : [$"{new string('█', filled)}{new string('░', width - filled)} {(int)(100 * done)}%"];
        live.UpdateTarget(new Rows(bar.Concat(lines).Select(line => new Text(line))));
    }

    public void Print(string line) => console.Write(new Text(line + "\n"));

    public void Dispose()
    {
        closed.SetResult();
        showing.GetAwaiter().GetResult();
    }
}
