using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Storage.Campaigns;

/// <summary>Reads campaigns straight from the store, with no grain and no silo.</summary>
internal sealed class StoredCampaigns(IRecordStore store)
{
    /// <summary>A record's body, or null if there is no such record.</summary>
    public async Task<byte[]?> ReadAsync(RecordId id) => (await store.OpenAsync(id))?.Body.ToArray();

    public async Task<CampaignHeader?> HeaderAsync(string name) =>
        await ReadAsync(RecordId.Header(name)) is { } bytes ? StoredHeader.FromBytes(bytes) : null;

    public async Task<List<string>> NamesAsync() =>
        (await store.ListAsync(RecordId.Campaigns, RecordId.HeaderKind)).ConvertAll(id => id.Key[RecordId.Campaigns.Length..]);

    /// <summary>Every campaign that can be read: one damaged header must not hide the rest.</summary>
    public async Task<List<CampaignHeader>> ListAsync(Action<string>? unreadable = null)
    {
        List<CampaignHeader> headers = [];
        foreach (string name in await NamesAsync())
        {
            try
            {
                headers.AddRange(await HeaderAsync(name) is { } header ? [header] : []);
            }
            catch (StoreException failure) when (failure is DamagedRecordException or NewerStoreException)
            {
                unreadable?.Invoke(failure.Message);
            }
        }

        return headers;
    }

    public Task<StoredCampaign> PlanAsync(CampaignHeader header) => StoredCampaign.ReadPlanAsync(header, ReadAsync);

    /// <summary>The plan, with all that has been learnt about its rows.</summary>
    public async Task<StoredCampaign> WholeAsync(CampaignHeader header)
    {
        StoredCampaign campaign = await PlanAsync(header);
        await campaign.ReadPagesAsync(header, page => ReadAsync(RecordId.Page(header.Name, header.Edition, page)));
        return campaign;
    }
}
