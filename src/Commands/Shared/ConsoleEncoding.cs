using System.Text;

namespace Sfls.Commands.Shared;

/// <summary>Sfls writes UTF-8. A Windows console has to be told so, and keeps the setting after the program has left.</summary>
internal sealed class ConsoleEncoding : IDisposable
{
    private readonly Encoding? before;

    public ConsoleEncoding()
    {
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            (before, Console.OutputEncoding) = (Console.OutputEncoding, new UTF8Encoding(false));
        }
    }

    public void Dispose()
    {
        if (before is not null)
        {
            Console.OutputEncoding = before;
        }
    }
}
