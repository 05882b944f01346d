using System.Diagnostics;
using Orleans.Concurrency;
using Orleans.Placement;
using Sfls.Common;
using Sfls.Grains.Contracts;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;

namespace Sfls.Grains.Trials;

/// <summary>Ties a <see cref="TrialRun"/> to the one activation of its trial, on the silo whose worker asked for it.</summary>
[GrainType("trial"), Reentrant, PreferLocalPlacement]
internal sealed class TrialGrain(TrialServices services, IRecordStore store) : Grain, ITrialGrain, IDisposable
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

    public async Task<Dictionary<string, string>> GetState()
    {
        Dictionary<string, string> state = new() { ["state"] = run is null ? "not running" : Text.Name(run.Status.Outcome) };
        if (run?.Status is { } status)
        {
            (state["now"], state["last checkpoint"]) = (GrainStates.Describe(status.Live), GrainStates.Describe(status.Summary));
        }
        else
        {
            // An idle activation would draw the trial's next run to this silo.
            DeactivateOnIdle();
        }

        string key = RecordId.Trials + this.GetPrimaryKeyString();
        foreach (RecordId id in (await store.ListAsync(key)).Where(id => id.Key == key && id.IsResult))
        {
            state[id.Kind] = await store.TryOpenAsync(id) is { } record
                ? GrainStates.Describe((await Task.Run(() => StoredResult.FromBytes(record.Body.ToArray()))).Summary)
                : "damaged";
        }

        return state;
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
