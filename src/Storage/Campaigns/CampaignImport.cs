using Sfls.Algorithms;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Storage.Campaigns;

/// <summary>
/// Puts an exported campaign into a store, under a new edition. The header goes last, so the campaign appears whole or not at all,
/// and that one write also fences out the manager of a copy that it replaces.
/// </summary>
internal sealed class CampaignImport
{
    private const int WritesAtOnce = 64, BytesAtOnce = 64 << 20;

    private readonly IRecordStore store;
    private readonly StoredCampaigns campaigns;
    private readonly ExportedCampaign exported;

    private CampaignImport(IRecordStore store, ExportedCampaign exported) =>
        (this.store, campaigns, this.exported) = (store, new(store), exported);

    /// <summary>Gives the header as it was stored.</summary>
    /// <exception cref="InputException">The name belongs to a campaign that would lose work by it.</exception>
    public static async Task<CampaignHeader> RunAsync(ExportedCampaign exported, string name, StoreLocation location)
    {
        using StoreLock? held = location is not EmbeddedLocation embedded ? null : StoreLock.TryTake(embedded)
            ?? throw new StoreException($"Another sfls is running {location}. Stop it or let it finish, and import again.");
        using IRecordStore store = await location.OpenToWriteAsync();
        return await new CampaignImport(store, exported).RunAsync(name);
    }

    private static long StepsOf(TrialRow row) => row.Latest?.Steps ?? 0;

    private static bool IsPruned(RecordBody result) => StoredResult.FromBytes(result.ToArray()).IsPruned;

    private async Task<CampaignHeader> RunAsync(string name)
    {
        CampaignHeader? old = await campaigns.HeaderAsync(name);
        if (old is not null)
        {
            await CheckReplaceableAsync(old);
        }

        CampaignHeader header = exported.Header with
        {
            Name = name,
            Edition = CampaignHeader.NewEdition(),
            Revision = Math.Max(exported.Header.Revision, old?.Revision ?? 0) + 1,
        };
        await WriteMissingAsync(header);
        await PutAsync(RecordId.Header(name), header.ToBytes());

        // Until it had a header, deleting another campaign would have cleared its records away.
        await WriteMissingAsync(header);
        if (old is not null)
        {
            string key = RecordId.Header(name).Key, edition = $"{old.Edition}/";
            await store.DeleteAsync(
                (await store.ListAsync(RecordId.Campaigns))
                    .FindAll(id => id.Key == key && id.Kind.Contains(edition, StringComparison.Ordinal)));
        }

        return header;
    }

    /// <summary>A campaign that comes back replaces the copy that it left, unless that has gone on without it.</summary>
    private async Task CheckReplaceableAsync(CampaignHeader old)
    {
        const string Remedy = "Import this one beside it, with --name. They will share their trials.";
        if (old.Submitted != exported.Header.Submitted)
        {
            throw new InputException($"The store has another campaign named '{old.Name}'. {Remedy}");
        }

        Dictionary<string, long> steps = exported.Campaign.Rows.ToDictionary(row => row.Id, StepsOf);
        if ((await campaigns.WholeAsync(old)).Rows.Exists(row =>
            !steps.TryGetValue(row.Id, out long inFile) || (row.Results is [.., var last] && last.Steps > inFile)))
        {
            throw new InputException($"The store's campaign '{old.Name}' has trials or results that the file lacks. {Remedy}");
        }
    }

    private async Task WriteMissingAsync(CampaignHeader header)
    {
        HashSet<RecordId> present = [];
        foreach (string prefix in new[] { RecordId.Campaigns, RecordId.Trials, RecordId.Data })
        {
            present.UnionWith(await store.ListAsync(prefix));
        }

        HashSet<string> ahead = await FindTrialsAheadAsync();
        List<Task> writes = [];
        long bytes = 0;
        foreach ((RecordId id, RecordBody body) in Own(header).Concat(exported.Shared))
        {
            bool isData = id.Key.StartsWith(RecordId.Data, StringComparison.Ordinal);
            bool wanted = isData ? !present.Contains(RecordId.Manifest(id.Key[RecordId.Data.Length..]))
                : !present.Contains(id) || (id.IsResult ? await HasLessAsync(id, body) : ahead.Contains(id.Key));

            // A manifest must not land before its chunks.
            if (isData || writes.Count == WritesAtOnce || bytes > BytesAtOnce)
            {
                await Task.WhenAll(writes);
                (writes, bytes) = ([], 0);
            }

            if (wanted && body.Length > PartList.PartBytes)
            {
                // It is read from the file as it is written, so nothing else may read meanwhile.
                await PutAsync(id, body);
            }
            else if (wanted)
            {
                writes.Add(PutAsync(id, body));
                bytes += body.Length;
            }
        }

        await Task.WhenAll(writes);
    }

    private IEnumerable<(RecordId, RecordBody)> Own(CampaignHeader header)
    {
        List<TrialRow> rows = exported.Campaign.Rows;
        yield return (RecordId.Plan(header.Name, header.Edition), exported.Campaign.PlanBytes());
        for (int page = 0; page * StoredCampaign.PageRows < rows.Count; page++)
        {
            yield return (RecordId.Page(header.Name, header.Edition, page), StoredCampaign.PageBytes(page, header, rows));
        }
    }

    /// <summary>The keys of the trials that the file has taken further than any campaign of the store has.</summary>
    private async Task<HashSet<string>> FindTrialsAheadAsync()
    {
        Dictionary<string, long> steps = exported.Campaign.Rows.ToDictionary(row => row.Id, StepsOf);
        foreach (CampaignHeader other in await campaigns.ListAsync())
        {
            try
            {
                (await campaigns.WholeAsync(other)).Rows.FindAll(row => StepsOf(row) >= steps.GetValueOrDefault(row.Id))
                    .ForEach(row => steps.Remove(row.Id));
            }
            catch (DamagedRecordException)
            {
                // At worst, one of its trials goes back to an earlier checkpoint.
            }
        }

        return [.. steps.Keys.Select(trial => RecordId.Trials + trial)];
    }

    /// <summary>Whether the store's copy of a result is damaged, or is pruned where the file's is not.</summary>
    private async Task<bool> HasLessAsync(RecordId id, RecordBody body) =>
        (await store.TryOpenAsync(id))?.Body is not { } stored
        || (stored.Length != body.Length && IsPruned(stored) && !IsPruned(body));

    private async Task PutAsync(RecordId id, RecordBody body)
    {
        for (int version = 0; !await store.PutAsync(id, version, body);)
        {
            version = (await store.ReadAsync(id))?.Version ?? 0;
        }
    }
}
