using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Storage.Campaigns;

/// <summary>Frees the checkpoints and weights of a campaign's losers. Every step is sound by itself, so it can be cut short.</summary>
internal static class Pruner
{
    private const int WritesAtOnce = 8;

    /// <summary>Gives how many trials had something to free.</summary>
    public static async Task<int> PruneAsync(IRecordStore store, string name)
    {
        HashSet<string> losers = await FindLosersAsync(new(store), name);
        List<RecordId> records = (await store.ListAsync(RecordId.Trials)).FindAll(id => losers.Contains(id.Key[RecordId.Trials.Length..]));
        List<RecordId> freed = records.FindAll(id => !id.IsResult && !id.IsPartOfResult);

        // A checkpoint goes before its parts, so that it is never left damaged.
        await store.DeleteAsync([.. freed.OrderBy(id => id.IsPart)]);
        foreach (RecordId[] results in records.Where(id => id.IsResult).Chunk(WritesAtOnce))
        {
            bool[] pruned = await Task.WhenAll(results.Select(id => PruneResultAsync(store, id)));
            freed.AddRange(results.Where((_, i) => pruned[i]));
        }

        foreach (RecordId result in records.Where(id => id.IsPartOfResult).Select(id => id.Key).Distinct()
            .Join(records.Where(id => id.IsResult), key => key, id => id.Key, (_, id) => id))
        {
            await store.RemoveOldPartsAsync(result);
        }

        await store.CompactAsync();
        return freed.DistinctBy(id => id.Key).Count();
    }

    /// <summary>A trial that another campaign shares is a loser only if that campaign has given it up too.</summary>
    private static async Task<HashSet<string>> FindLosersAsync(StoredCampaigns campaigns, string name)
    {
        HashSet<string> losers = [], wanted = [];
        foreach (string other in await campaigns.NamesAsync())
        {
            CampaignHeader header = (await campaigns.HeaderAsync(other))!;
            CampaignView campaign = (await campaigns.WholeAsync(header)).View(header, atRest: false);
            HashSet<string> givenUp = other == name || header.Pruned ? [.. campaign.Losers().Select(row => row.Id)] : [];
            wanted.UnionWith(campaign.Rows.Select(row => row.Id).Where(id => !givenUp.Contains(id)));
            losers = other == name ? givenUp : losers;
        }

        losers.ExceptWith(wanted);
        return losers;
    }

    private static async Task<bool> PruneResultAsync(IRecordStore store, RecordId id) =>
        await store.TryOpenAsync(id) is { } record && StoredResult.FromBytes(record.Body.ToArray()) is { IsPruned: false } result
        && await store.PutAsync(id, record.Version, result.Prune().ToBytes());
}
