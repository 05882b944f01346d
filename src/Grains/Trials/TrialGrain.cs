using System.Diagnostics;
using Orleans.Concurrency;
using Orleans.Placement;
using Sfls.Grains.Contracts;

namespace Sfls.Grains.Trials;

/// <summary>Ties a <see cref="TrialRun"/> to the one activation of its trial, on the silo whose worker asked for it.</summary>
[GrainType("trial"), Reentrant, PreferLocalPlacement]
internal sealed class TrialGrain(TrialServices services) : Grain, ITrialGrain, IDisposable
{
    private static readonly TimeSpan LongPoll = TimeSpan.FromMilliseconds(500), Abandoned = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource stop = new();
    private TrialRun? run;
    private Task<TrialReport>? ending;
    private IGrainTimer? watchdog;
    private Guid owner;
    private long lastAsked;
    private bool toldSaving;

    public async Task<TrialReport> Run(Guid owner, TrialOrder order)
    {
        if (run is null)
        {
            (this.owner, run) = (owner, new TrialRun(this.GetPrimaryKeyString(), order, services, stop.Token));
            ending = Task.Run(run.RunAsync);
        }
        else if (owner != this.owner)
        {
            return new TrialReport(TrialOutcome.Busy);
        }

        lastAsked = Stopwatch.GetTimestamp();
        await (toldSaving ? (Task)ending! : Task.WhenAny(ending!, run.Saving)).WaitAsync(LongPoll)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        if (!ending!.IsCompleted)
        {
            watchdog ??= this.RegisterGrainTimer(LeaveIfAbandoned, new(LongPoll, LongPoll) { KeepAlive = true, Interleave = true });
            TrialReport status = run.Status;
            toldSaving = status.Outcome == TrialOutcome.Saving;
            return status;
        }

        // An activation serves one run, so finished trials take no memory.
        DeactivateOnIdle();
        return await ending;
    }

    public Task Stop(Guid owner)
    {
        if (run is null)
        {
            DeactivateOnIdle();
        }
        else if (owner == this.owner)
        {
            stop.Cancel();
        }

        return Task.CompletedTask;
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        if (ending is { IsCompleted: false })
        {
            await stop.CancelAsync();
            await ending.WaitAsync(cancellationToken);
        }
    }

    public void Dispose() => stop.Dispose();

    private Task LeaveIfAbandoned()
    {
        if (Stopwatch.GetElapsedTime(lastAsked) > Abandoned)
        {
            DeactivateOnIdle();
        }

        return Task.CompletedTask;
    }
}
