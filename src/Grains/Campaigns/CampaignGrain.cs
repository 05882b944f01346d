using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Concurrency;
using Sfls.Algorithms;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Grains.Storage;
using Sfls.Grains.Workers;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;

namespace Sfls.Grains.Campaigns;

/// <summary>
/// The sweep manager: it gives a ledger and its dispatcher a clock, a store and one place in the cluster. Results are
/// durable before it hears of them, so it saves lazily, and whatever a crash makes it forget it is simply told again.
/// </summary>
[GrainType("sweep"), Reentrant]
internal sealed class CampaignGrain(
    GrainRecords records, StoredData data, StoreHealth health, ProblemKinds kinds, WorkerAgent agent,
    ISiloStatusOracle silos, ILogger<CampaignGrain> logger) : Grain, ICampaignGrain, IRemindable, IDisposable
{
    private const string WakeReminder = "wake";
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(250),
        LongPoll = TimeSpan.FromSeconds(1), WakePeriod = TimeSpan.FromMinutes(1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly CancellationTokenSource leaving = new();
    private CampaignFiles files = null!;
    private Ledger? ledger;
    private Dispatcher? dispatcher;
    private LiveViewer? viewer;
    private Task? loading;
    private Task saving = Task.CompletedTask;
    private TaskCompletionSource saved = new();
    private (Guid Token, Reply Reply) last;

    private string Name => this.GetPrimaryKeyString();

    // An embedded silo has no reminders: it wakes its campaigns when it starts.
    private bool HasReminders => ServiceProvider.GetService<IReminderTable>() is not null;

    public override Task OnActivateAsync(CancellationToken cancellationToken)
    {
        files = new CampaignFiles(Name, records);
        this.RegisterGrainTimer(OnTick, new(Tick, Tick) { Interleave = true });
        return Task.CompletedTask;
    }

    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        // If this fails, the successor is told the same things again.
        leaving.CancelAfter(LongPoll);
        await Task.WhenAny(SaveAsync());
    }

    public Task<Reply> Apply(Instruction instruction) =>
        instruction.Token == last.Token ? Task.FromResult(last.Reply) : Reply.OfAsync(patience => CarryOutAsync(instruction, patience));

    public async Task<ExchangeReply> Exchange(ExchangeRequest request)
    {
        await LoadAsync();
        if (dispatcher is null)
        {
            return new([], [.. request.Rows.Select(row => row.Ticket.Row)], 0);
        }

        ExchangeReply reply = dispatcher.Exchange(request, clock.Elapsed);
        if (request.Farewell)
        {
            await SaveAsync();
        }
        else if (ledger is { HasGrown: true } grown && reply.Work is [])
        {
            // New rows can run as soon as they are stored, and the silo would otherwise not ask again for a while.
            await Task.WhenAny(SaveAsync(), Task.Delay(Tick));
            reply = reply with { Waiting = grown.Header.State == CampaignState.Running ? grown.Ready.Count : 0 };
        }
        else if (ledger!.Header.State != files.Saved?.State || ledger.HasGrown)
        {
            SaveAsync().Ignore();
        }

        return reply;
    }

    public async Task<CampaignNews> Follow(long knownRevision)
    {
        agent.NoteFollower(Name);
        Reply loaded = await Reply.OfAsync(async _ =>
        {
            await LoadAsync();
            await CorrectStateAsync();
            return new Reply();
        });
        if (files.Saved?.Revision == knownRevision)
        {
            await Task.WhenAny(saved.Task, Task.Delay(LongPoll));
        }

        return new(files.Saved?.ToBytes(), loaded.StoreTrouble ?? health.Trouble(Reply.Patience));
    }

    public async Task<byte[]?> Watch()
    {
        await LoadAsync();
        return ledger is null ? null : (await viewer!.ViewAsync()).ToBytes();
    }

    public async Task<Dictionary<string, string>> GetState()
    {
        await LoadAsync();
        return ledger is not null && files.Saved is { } header
            ? GrainStates.Of(header, await viewer!.ViewAsync())
            : new() { ["state"] = "There is no campaign of this name." };
    }

    public async Task ReceiveReminder(string reminderName, TickStatus status)
    {
        await LoadAsync();
        if (ledger?.Header.State == CampaignState.Running)
        {
            await GrainFactory.Catalog().Announce(Name);
        }
        else if (await this.GetReminder(WakeReminder) is { } reminder)
        {
            await this.UnregisterReminder(reminder);
        }
    }

    public void Dispose() => leaving.Dispose();

    private async Task<Reply> CarryOutAsync(Instruction instruction, CancellationToken patience)
    {
        Reply reply = instruction.Change switch
        {
            Change.Submit => await SubmitAsync(instruction, patience),
            Change.Delete => await DeleteAsync(patience),
            Change.Reload => await ReloadAsync(),
            _ => await AmendAsync(instruction),
        };
        if (reply.MissingData is [] && ledger is not null)
        {
            await CommitAsync();
            reply = reply with { State = ledger.Header.State, Followed = agent.IsFollowed(Name) };
            last = (instruction.Token, reply);
        }

        return reply;
    }

    private async Task<Reply> SubmitAsync(Instruction instruction, CancellationToken patience)
    {
        CampaignPlan plan = await Task.Run(() => CampaignPlan.Parse(instruction.Plan ?? "", kinds), CancellationToken.None);
        if (plan.Name != Name)
        {
            throw new InputException("The plan is for a campaign of another name.");
        }

        await LoadAsync();
        if (ledger is not null && !instruction.Grows)
        {
            new Resubmission(ledger.Design, ledger.Rows, plan, kinds).Check();
        }

        IEnumerable<string> hashes = plan.Problems.SelectMany(problem => problem.Files).Select(file => file.Sha256);
        if (await data.MissingAsync(hashes, patience) is [_, ..] missing)
        {
            return new Reply { MissingData = missing };
        }

        if (ledger is null)
        {
            var header = new CampaignHeader(Name, CampaignHeader.NewEdition(), DateTimeOffset.UtcNow) { Budget = plan.Design.FirstBudget };
            await Task.Run(() => files.CreateAsync(header, plan, patience), CancellationToken.None);
            Manage(new Ledger(header, plan.Design, new(plan.Trials, plan.Proposals), kinds), resumed: false);
        }
        else if (instruction.Grows)
        {
            ledger.Grow(plan);
        }

        ledger!.Resubmit(deadline: DateTimeOffset.UtcNow + instruction.TimeLimit);
        return new Reply { Trials = ledger.Rows.Count, OldNotices = files.Saved?.NoticeCount ?? 0 };
    }

    private async Task<Reply> AmendAsync(Instruction instruction)
    {
        await LoadAsync();
        Ledger known = ledger ?? throw Amendments.Unknown(Name);
        int trials = instruction.Change switch
        {
            Change.Pause => Amendments.Pause(known),
            Change.Resume => Amendments.Resume(known),
            Change.Cancel => Amendments.Cancel(known),
            Change.Retry => Amendments.Retry(known, instruction.Trial),
            Change.Skip => Amendments.Skip(known, instruction.Trial ?? ""),
            Change.Prune => Amendments.Prune(known),
            Change.Extend => Amendments.Extend(known, instruction.Budget ?? new()),
            _ => throw new InputException("This silo does not know that command."),
        };
        await DrainAsync();
        return new Reply { Trials = trials };
    }

    private async Task<Reply> DeleteAsync(CancellationToken patience)
    {
        // A campaign too damaged to load can still be deleted.
        await Task.WhenAny(LoadAsync());
        if (!files.Exists)
        {
            // Gone already, as when this is a repeat, unless the store could not be read.
            await loading!;
            return new Reply { State = CampaignState.Cancelled };
        }

        int trials = ledger?.Rows.Count ?? 0;
        ledger?.SetState(CampaignState.Cancelled);
        await DrainAsync();
        await CommitAsync();
        (ledger, dispatcher, loading) = (null, null, Task.CompletedTask);
        await saving;
        await files.DeleteAsync(patience);
        return new Reply { State = CampaignState.Cancelled, Trials = trials };
    }

    /// <summary>Forgets the campaign and reads it again, since an import has put another in its place.</summary>
    private async Task<Reply> ReloadAsync()
    {
        await Task.WhenAny(LoadAsync());
        (ledger, dispatcher, loading) = (null, null, Task.CompletedTask);
        await Task.WhenAny(saving);
        (files, saving, loading) = (new(Name, records), Task.CompletedTask, null);
        await LoadAsync();
        return new Reply { Trials = ledger?.Rows.Count ?? throw Amendments.Unknown(Name) };
    }

    /// <summary>When the campaign has been halted, gives its running trials time to save themselves.</summary>
    private async Task DrainAsync()
    {
        for (TimeSpan until = clock.Elapsed + Dispatcher.Lease;
            clock.Elapsed < until && ledger?.Header.State != CampaignState.Running && dispatcher?.Silos > 0;)
        {
            await Task.Delay(20);
        }
    }

    /// <summary>Makes a user's change durable, or says why it is not yet.</summary>
    private async Task CommitAsync()
    {
        for (Task save = SaveAsync(); await Task.WhenAny(save, Task.Delay(Tick)) != save;)
        {
            if (health.Trouble(Reply.Patience) is { } trouble)
            {
                throw new StoreException(trouble);
            }
        }

        await saving;
        if (ledger?.Header.State == CampaignState.Running && HasReminders)
        {
            await this.RegisterOrUpdateReminder(WakeReminder, WakePeriod, WakePeriod);
        }
    }

    private Task LoadAsync()
    {
        return loading = loading is null or { IsFaulted: true } ? Load() : loading;

        async Task Load()
        {
            using var patience = new CancellationTokenSource(Reply.Patience);
            if (await Task.Run(() => files.LoadAsync(kinds, patience.Token)) is { } loaded)
            {
                Manage(loaded, resumed: loaded.Header.State != CampaignState.Completed);
            }
        }
    }

    private void Manage(Ledger campaign, bool resumed)
    {
        (ledger, dispatcher) = (campaign, new Dispatcher(campaign, resumed));
        viewer = new(ledger, dispatcher);
        logger.ManagerStarted(Name);
    }

    private Task OnTick()
    {
        if (dispatcher?.Expire(clock.Elapsed, silos.IsDeadSilo) is > 0 and int lost)
        {
            logger.LeasesExpired(Name, lost);
        }

        ledger?.CheckDeadline(DateTimeOffset.UtcNow);
        if (saving.IsCompleted)
        {
            SaveAsync().Ignore();
        }

        return Task.CompletedTask;
    }

    /// <summary>Keeps a follower from leaving on a stored "completed" that loading has just shown to be untrue.</summary>
    private Task CorrectStateAsync() =>
        files.Saved?.State == CampaignState.Completed && ledger is { HasChanged: true } ? CommitAsync() : Task.CompletedTask;

    /// <summary>Writes what has changed, after any write that is under way. An outage is waited out.</summary>
    private Task SaveAsync()
    {
        return saving = Save(saving);

        async Task Save(Task earlier)
        {
            await earlier;
            if (ledger is not { HasChanged: true })
            {
                return;
            }

            try
            {
                CampaignState? before = files.Saved?.State;
                Ledger current = ledger;
                LedgerChanges changes = current.TakeChanges(dispatcher!.HeldRows, dispatcher.Silos);
                await files.SaveAsync(changes, current.Rows, leaving.Token);
                if (changes.Growth is { } growth)
                {
                    current.NoteStored(growth);
                }

                if (changes.Header.State != before)
                {
                    logger.CampaignChanged(Name, changes.Header.State);
                }

                Interlocked.Exchange(ref saved, new()).SetResult();
            }
            catch (SupersededException)
            {
                DeactivateOnIdle();
                throw;
            }
        }
    }
}
