using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;

namespace Sfls.Tests.Support;

/// <summary>A campaign's records in memory, written in the manager's order, so that a test can tear any save.</summary>
internal sealed class SavedCampaign(CampaignPlan plan)
{
    private readonly Dictionary<RecordId, byte[]> records = new() { [RecordId.Plan(plan.Name, "")] = StoredCampaign.PlanBytes(plan) };
    private byte[] header = new CampaignHeader(plan.Name, "", default) { Budget = plan.Design.FirstBudget }.ToBytes();
    private int growths;

    /// <summary>How many rows the records hold.</summary>
    public int Rows { get; private set; } = plan.Trials.Count;

    public Ledger Load()
    {
        CampaignHeader saved = StoredHeader.FromBytes(header);
        StoredCampaign stored = StoredCampaign.ReadPlanAsync(saved, ReadAsync).Result;
        stored.ReadPagesAsync(saved, page => ReadAsync(RecordId.Page(plan.Name, "", page))).Wait();
        growths = stored.Growths;
        return new(saved, stored.Design, new(stored.Rows, stored.Proposals), new());
    }

    /// <param name="ledger">What to save.</param>
    /// <param name="lands">Whether the next write reaches the store. After one that does not, the ledger must be loaded again.</param>
    public void Save(Ledger ledger, Func<bool> lands)
    {
        LedgerChanges changes = ledger.TakeChanges([], 0);
        if (changes.Growth is { } growth)
        {
            if (!lands())
            {
                return;
            }

            records.Add(RecordId.Growth(plan.Name, "", growths++), GrowthFormat.ToBytes(growth));
            Rows += growth.Rows.Count;
        }

        int[] pages = [.. changes.Rows.Select(row => row / StoredCampaign.PageRows).Distinct()];
        int[] landed = Array.FindAll(pages, _ => lands());
        foreach (int page in landed)
        {
            records[RecordId.Page(plan.Name, "", page)] = StoredCampaign.PageBytes(page, changes.Header, ledger.Rows);
        }

        header = landed.Length == pages.Length && lands() ? changes.Header.ToBytes() : header;
        if (changes.Growth is not null)
        {
            ledger.NoteStored(changes.Growth);
        }
    }

    private Task<byte[]> ReadAsync(RecordId id) => Task.FromResult(records.GetValueOrDefault(id));
}
