using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Grains.Storage;

namespace Sfls.Grains.Campaigns;

/// <summary>Reclaims space by marking and sweeping, so it also clears up after crashes and abandoned uploads.</summary>
internal static class StoreCleaner
{
    public static async Task RemoveUnusedAsync(IRecordStore store)
    {
        var campaigns = new StoredCampaigns(store);
        HashSet<string> used = [];
        foreach (string name in await campaigns.NamesAsync())
        {
            // A campaign that cannot be read stops the sweep, since nobody knows what it uses.
            StoredCampaign campaign = await campaigns.PlanAsync((await campaigns.HeaderAsync(name))!);
            used.Add(RecordId.Campaigns + name);
            used.UnionWith(campaign.Rows.Select(row => RecordId.Trials + row.Id));
            used.UnionWith(campaign.Design.Problems.SelectMany(problem => problem.Spec[ProblemSpec.HashesKey] as JsonObject ?? [])
                .Select(file => RecordId.Data + Json.Text(file.Value)));
        }

        foreach (string prefix in new[] { RecordId.Campaigns, RecordId.Trials, RecordId.Data })
        {
            // In reverse, a file's manifest goes before its chunks, so no crash leaves a file that only looks whole.
            await store.DeleteAsync([.. (await store.ListAsync(prefix)).Where(id => !used.Contains(id.Key)).Reverse()]);
        }

        await store.CompactAsync();
    }
}
