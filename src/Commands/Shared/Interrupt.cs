using System.Runtime.InteropServices;

namespace Sfls.Commands.Shared;

/// <summary>Turns Ctrl-C and SIGTERM into a cancellation, for a command that watches for one. Any other command just ends.</summary>
internal sealed class Interrupt : IDisposable
{
    // Some programs pass one signal on twice, so only a later one counts as insisting.
    private const int RepeatMilliseconds = 1000;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private volatile bool watched;
    private long firstSignal;

    public Interrupt() =>
        registrations = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM], kind => PosixSignalRegistration.Create(kind, Handle));

    public CancellationToken Watch()
    {
        watched = true;
        return source.Token;
    }

    // The source is left to the collector: a handler may still be running, and it holds no timer.
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        long now = Environment.TickCount64, first = Interlocked.CompareExchange(ref firstSignal, now, 0);
        if (!watched || (first != 0 && now - first > RepeatMilliseconds))
        {
            Environment.Exit(ExitStatus.Interrupted);
        }

        source.Cancel();
    }
}
