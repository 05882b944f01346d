using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Storage.Campaigns;

/// <summary>Reclaims space by marking and sweeping, so it also clears up after crashes and abandoned uploads.</summary>
internal static class StoreCleaner
{
    public static async Task RemoveUnusedAsync(IRecordStore store)
    {
        var campaigns = new StoredCampaigns(store);
        HashSet<string> used = [];
        bool mayGrow = false;
        foreach (string name in await campaigns.NamesAsync())
        {
            // A campaign that cannot be read stops the sweep, since nobody knows what it uses.
            CampaignHeader header = (await campaigns.HeaderAsync(name))!;
            StoredCampaign campaign = await campaigns.PlanAsync(header);
            mayGrow |= (campaign.Proposals.Count > 0 || campaign.Design.Selection is not null) && header.State == CampaignState.Running;
            used.Add(RecordId.Campaigns + name);
            used.UnionWith(campaign.Rows.Select(row => RecordId.Trials + row.Id));
            used.UnionWith(campaign.Design.FileHashes.Select(sha256 => RecordId.Data + sha256));
        }

        // A campaign that is growing may take up any trial at any moment, so trials wait for a later sweep.
        string[] prefixes = mayGrow ? [RecordId.Campaigns, RecordId.Data] : [RecordId.Campaigns, RecordId.Trials, RecordId.Data];
        foreach (string prefix in prefixes)
        {
            // In reverse, a file's manifest goes before its chunks, so no crash leaves a file that only looks whole.
            await store.DeleteAsync([.. (await store.ListAsync(prefix)).Where(id => !used.Contains(id.Key)).Reverse()]);
        }

        await store.CompactAsync();
    }
}
