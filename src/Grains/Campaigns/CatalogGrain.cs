using Microsoft.Extensions.DependencyInjection;
using Orleans.Concurrency;
using Sfls.Algorithms;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;

namespace Sfls.Grains.Campaigns;

/// <summary>
/// Takes instructions one at a time, so that deleting one campaign never removes what another is about to use. Its list of
/// running campaigns is only a copy of what the stored headers say, and is read again every few seconds.
/// </summary>
[GrainType("catalog"), Reentrant]
internal sealed class CatalogGrain(IRecordStore store, StoredData data) : Grain, ICatalogGrain, IDisposable
{
    private const long StaleMilliseconds = 5000;
    private static readonly TimeSpan LongPoll = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim turn = new(1);
    private readonly Dictionary<string, Task<Reply>> underWay = [];
    private string[] running = [];
    private long readAt = -StaleMilliseconds;
    private TaskCompletionSource changed = new();

    public Task<Reply> Instruct(string campaign, Instruction instruction) => InTurnAsync($"{instruction.Token}", async _ =>
    {
        Reply reply = await GrainFactory.Campaign(Experiment.CheckName(campaign)).Apply(instruction);
        if (instruction.Change == Change.Delete && reply.StoreTrouble is null)
        {
            // Also when the campaign is already gone, as it is after a delete that was cut short.
            await Task.Run(() => StoreCleaner.RemoveUnusedAsync(store), CancellationToken.None);
        }
        else if (instruction.Change == Change.Prune && reply is { Refusal: null, StoreTrouble: null })
        {
            reply = reply with { Trials = await Task.Run(() => Pruner.PruneAsync(store, campaign), CancellationToken.None) };
        }
        else if (reply is { State: CampaignState.Running, Refusal: null, StoreTrouble: null, MissingData: [] })
        {
            await Announce(campaign);
        }

        return reply;
    });

    public Task<Reply> Upload(string sha256, int index, byte[] chunk) => Reply.OfAsync(async patience =>
    {
        if (!StoredData.IsHash(sha256) || index < 0 || chunk is not { Length: > 0 and <= StoredData.ChunkBytes })
        {
            throw new InputException("The upload is malformed.");
        }

        await data.PutAsync(sha256, index, chunk, patience);
        return new Reply();
    });

    public Task<Reply> Seal(string sha256, int chunks) => InTurnAsync($"{sha256}/{chunks}", async patience =>
        StoredData.IsHash(sha256) && chunks >= 0 && await Task.Run(() => data.SealAsync(sha256, chunks, patience), CancellationToken.None)
            ? new Reply()
            : new Reply { MissingData = [sha256] });

    public async Task<string[]> Running(string[] known)
    {
        if (Environment.TickCount64 - readAt >= StaleMilliseconds && await turn.WaitAsync(0))
        {
            try
            {
                List<CampaignHeader> headers = await Task.Run(() => new StoredCampaigns(store).ListAsync());
                readAt = Environment.TickCount64;
                Publish(headers.Where(header => header.State == CampaignState.Running).Select(header => header.Name));
            }
            finally
            {
                turn.Release();
            }
        }

        if (running.SequenceEqual(known))
        {
            await Task.WhenAny(changed.Task, Task.Delay(LongPoll));
        }

        // Until the store has been read, a silo keeps to what it knows.
        return readAt < 0 ? [.. running.Union(known)] : running;
    }

    public Task Announce(string campaign)
    {
        Publish(running.Union([campaign]));
        return Task.CompletedTask;
    }

    public Task<string?> Dashboard() => Task.FromResult(ServiceProvider.GetService<DashboardAddress>()?.Url);

    public void Dispose() => turn.Dispose();

    private void Publish(IEnumerable<string> campaigns)
    {
        running = [.. campaigns.Order(StringComparer.Ordinal)];
        Interlocked.Exchange(ref changed, new()).SetResult();
    }

    private Task<Reply> InTurnAsync(string request, Func<CancellationToken, Task<Reply>> work)
    {
        return underWay.GetValueOrDefault(request) ?? (underWay[request] = Run());

        async Task<Reply> Run()
        {
            await turn.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding | ConfigureAwaitOptions.ContinueOnCapturedContext);
            try
            {
                return await Reply.OfAsync(work);
            }
            finally
            {
                underWay.Remove(request);
                turn.Release();
            }
        }
    }
}
