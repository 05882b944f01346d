using Sfls.Algorithms;
using Sfls.Grains.Records;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Grains.Campaigns;

/// <summary>A manager's hold on its campaign's records. Its writes fail once a successor has written.</summary>
internal sealed class CampaignFiles(string name, GrainRecords records)
{
    private Slot header = new(RecordId.Header(name));
    private readonly Dictionary<int, Slot> pages = [];
    private int growths;

    /// <summary>The header as the store has it, or null if there is no campaign.</summary>
    public CampaignHeader? Saved { get; private set; }

    public bool Exists => header.Exists;

    public async Task<Ledger?> LoadAsync(ProblemKinds kinds, CancellationToken cancellation)
    {
        header = await records.ReadAsync(header.Id, cancellation);
        if (!header.Exists)
        {
            return null;
        }

        var saved = StoredHeader.FromBytes(Body(header));
        StoredCampaign stored = await StoredCampaign.ReadPlanAsync(
            saved, async id => await records.ReadAsync(id, cancellation) is { Exists: true } slot ? Body(slot) : null);
        List<int> damaged = [];
        await stored.ReadPagesAsync(saved, async page =>
        {
            pages[page] = await records.ReadAsync(RecordId.Page(name, saved.Edition, page), cancellation);
            byte[]? body = pages[page].TakeBody();
            if (body is null && pages[page].Exists)
            {
                damaged.Add(page);
            }
            return body;
        });

        growths = stored.Growths;
        var ledger = new Ledger(saved, stored.Design, new(stored.Rows, stored.Proposals), kinds);
        foreach (int page in damaged)
        {
            ledger.Touch(page * StoredCampaign.PageRows);
            ledger.Notify($"warning: page {page} of the campaign was damaged, and is rebuilt from its trials' results.");
        }

        Saved = saved;
        return ledger;
    }

    /// <summary>Stores a new campaign's plan. The campaign exists once its header has been saved.</summary>
    public Task CreateAsync(CampaignHeader first, CampaignPlan plan, CancellationToken cancellation)
    {
        pages.Clear();
        growths = 0;
        return records.WriteAsync(new Slot(RecordId.Plan(name, first.Edition)), StoredCampaign.PlanBytes(plan), cancellation);
    }

    /// <summary>Writes the changes. It has read <paramref name="rows"/> by the time that it first waits.</summary>
    public async Task SaveAsync(LedgerChanges changes, IReadOnlyList<TrialRow> rows, CancellationToken cancellation)
    {
        CampaignHeader next = changes.Header;
        List<(Slot Slot, byte[] Bytes)> changed = [];
        foreach (int page in changes.Rows.Select(row => row / StoredCampaign.PageRows).Distinct())
        {
            pages.TryAdd(page, new(RecordId.Page(name, next.Edition, page)));
            changed.Add((pages[page], StoredCampaign.PageBytes(page, next, rows)));
        }

        if (changes.Growth is { } growth)
        {
            await records.WriteAsync(new(RecordId.Growth(name, next.Edition, growths++)), GrowthFormat.ToBytes(growth), cancellation);
        }

        await Task.WhenAll(changed.Select(page => records.WriteAsync(page.Slot, page.Bytes, cancellation)));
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
