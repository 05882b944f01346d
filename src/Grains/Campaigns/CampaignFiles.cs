using Sfls.Grains.Storage;

namespace Sfls.Grains.Campaigns;

/// <summary>A manager's hold on its campaign's records. Its writes fail once a successor has written.</summary>
internal sealed class CampaignFiles(string name, GrainRecords records)
{
    private Slot header = new(RecordId.Header(name));
    private Slot[] pages = [];

    /// <summary>The header as the store has it, or null if there is no campaign.</summary>
    public CampaignHeader? Saved { get; private set; }

    public bool Exists => header.Exists;

    public async Task<Ledger?> LoadAsync(CancellationToken cancellation)
    {
        header = await records.ReadAsync(header.Id, cancellation);
        if (!header.Exists)
        {
            return null;
        }

        var saved = CampaignHeader.FromBytes(Body(header));
        var stored = StoredCampaign.FromPlan(Body(await records.ReadAsync(RecordId.Plan(name, saved.Edition), cancellation)));
        pages = new Slot[stored.Pages];
        List<int> damaged = [];
        for (int page = 0; page < pages.Length; page++)
        {
            pages[page] = await records.ReadAsync(RecordId.Page(name, saved.Edition, page), cancellation);
            if (pages[page].TakeBody() is { } bytes)
            {
                stored.ReadPage(page, saved, bytes);
            }
            else if (pages[page].Exists)
            {
                damaged.Add(page);
            }
        }

        var ledger = new Ledger(saved, stored);
        foreach (int page in damaged)
        {
            ledger.Touch(page);
            ledger.Notify($"warning: page {page} of the campaign was damaged, and is rebuilt from its trials' results.");
        }

        Saved = saved;
        return ledger;
    }

    /// <summary>Stores a new campaign's plan. The campaign exists once its header has been saved.</summary>
    public Task CreateAsync(CampaignHeader first, StoredCampaign stored, CancellationToken cancellation)
    {
        pages = [.. Enumerable.Range(0, stored.Pages).Select(page => new Slot(RecordId.Page(name, first.Edition, page)))];
        return records.WriteAsync(new Slot(RecordId.Plan(name, first.Edition)), stored.PlanBytes(), cancellation);
    }

    public async Task SaveAsync(CampaignHeader next, List<(int Page, byte[] Bytes)> changed, CancellationToken cancellation)
    {
        await Task.WhenAll(changed.Select(change => records.WriteAsync(pages[change.Page], change.Bytes, cancellation)));
        await records.WriteAsync(header, next.ToBytes(), cancellation);
        Saved = next;
    }

    /// <summary>Ends the campaign. Its other records are then nobody's, and the next sweep of the store removes them.</summary>
    public async Task DeleteAsync(CancellationToken cancellation)
    {
        await records.ClearAsync(header, cancellation);
        Saved = null;
    }

    private static byte[] Body(Slot slot) => slot.TakeBody() ?? throw new DamagedRecordException(slot.Id);
}
