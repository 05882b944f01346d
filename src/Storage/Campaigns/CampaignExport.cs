using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Storage.Campaigns;

/// <summary>
/// Writes a campaign as one <see cref="ExportFile"/>: its header, plan and pages, then its trials, then its data. A result is stored
/// before any page tells of it, so reading in that order gives a sound copy even of a running campaign.
/// </summary>
internal static class CampaignExport
{
    /// <summary>Gives the number of trials.</summary>
    public static async Task<int> WriteAsync(CampaignHeader header, IRecordStore store, Stream output)
    {
        StoredCampaign campaign = await new StoredCampaigns(store).WholeAsync(header);
        await ExportFile.WriteAsync(
            output, Own(header, campaign).ToAsyncEnumerable().Concat(TrialsAsync(campaign, store)).Concat(DataAsync(campaign, store)));
        return campaign.Rows.Count;
    }

    private static IEnumerable<(RecordId, RecordBody)> Own(CampaignHeader header, StoredCampaign campaign)
    {
        CampaignView view = campaign.View(header, atRest: true);
        header = header.AtRest() with { Counts = [.. Enum.GetValues<TrialState>().Select(view.Count)], Deadline = null };
        yield return (RecordId.Header(header.Name), header.ToBytes());
        yield return (RecordId.Plan(header.Name, header.Edition), campaign.PlanBytes());
        for (int page = 0; page * StoredCampaign.PageRows < view.Rows.Count; page++)
        {
            yield return (RecordId.Page(header.Name, header.Edition, page), StoredCampaign.PageBytes(page, header, view.Rows));
        }
    }

    private static async IAsyncEnumerable<(RecordId, RecordBody)> TrialsAsync(StoredCampaign campaign, IRecordStore store)
    {
        HashSet<string> trials = [.. campaign.Rows.Select(row => row.Id)];
        foreach (RecordId id in await store.ListAsync(RecordId.Trials))
        {
            // The count of crashes is about this store's silos.
            string trial = id.Key[RecordId.Trials.Length..];
            if (!trials.Contains(trial) || id == RecordId.CrashCount(trial) || id.IsPart)
            {
                continue;
            }

            // A damaged checkpoint is worth no more than a missing one.
            if (await (id.IsResult ? store.OpenAsync(id) : store.TryOpenAsync(id)) is { } record)
            {
                yield return (id, record.Body);
            }
        }
    }

    /// <summary>Each manifest follows its chunks, as it must when they are stored.</summary>
    private static async IAsyncEnumerable<(RecordId, RecordBody)> DataAsync(StoredCampaign campaign, IRecordStore store)
    {
        foreach (string sha256 in campaign.Design.FileHashes)
        {
            byte[] manifest = await ReadAsync(RecordId.Manifest(sha256));
            for (int index = 0; index < ChunkedFile.CountChunks(manifest); index++)
            {
                yield return (RecordId.Chunk(sha256, index), await ReadAsync(RecordId.Chunk(sha256, index)));
            }

            yield return (RecordId.Manifest(sha256), manifest);
        }

        async Task<byte[]> ReadAsync(RecordId id) => await new StoredCampaigns(store).ReadAsync(id) ?? throw new DamagedRecordException(id);
    }
}
