namespace Sfls.Grains.Workers;

/// <summary>Wakes one waiting loop. A signal raised while the loop is busy is kept for its next wait.</summary>
internal sealed class Signal
{
    private TaskCompletionSource raised = New();

    public void Raise() => Volatile.Read(ref raised).TrySetResult();

    public async Task WaitAsync(TimeSpan atMost)
    {
        await raised.Task.WaitAsync(atMost).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Volatile.Write(ref raised, New());
    }

    private static TaskCompletionSource New() => new(TaskCreationOptions.RunContinuationsAsynchronously);
}
