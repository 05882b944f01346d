using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Common;
using Sfls.Data;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Storage.Campaigns;

/// <summary>Everything that commands and pages show, read straight from the store. It needs no silo and changes nothing.</summary>
/// <param name="store">Null where no store has been made yet, which reads as an empty one.</param>
/// <param name="place">What messages call the store.</param>
/// <param name="atRest">Whether it is known that no silo is running.</param>
internal sealed class CampaignReader(IRecordStore? store, string place, bool atRest = false) : IDisposable
{
    private readonly StoredCampaigns? campaigns = store is null ? null : new(store);

    /// <summary>Whether it is known that no silo is running, so that a running campaign is only waiting for one.</summary>
    public bool AtRest => atRest;

    public static async Task<CampaignReader> OpenAsync(StoreLocation location)
    {
        IRecordStore? store = await location.OpenToReadAsync();
        bool atRest = location is EmbeddedLocation embedded ? !StoreLock.IsHeld(embedded)
            : store is not PostgresRecordStore cluster || await cluster.LiveSilosAsync() is [];
        return new(store, location.ToString(), atRest);
    }

    /// <summary>Every campaign, by name. One that cannot be read is left out, and its cause is passed on.</summary>
    public async Task<List<CampaignHeader>> ListAsync(Action<string>? unreadable = null) =>
        campaigns is null ? [] : (await campaigns.ListAsync(unreadable)).ConvertAll(AsItStands);

    /// <exception cref="InputException">There is no such campaign.</exception>
    public async Task<CampaignHeader> HeaderAsync(string name)
    {
        if (campaigns is not null && await campaigns.HeaderAsync(name) is { } header)
        {
            return AsItStands(header);
        }

        await RequireAsync(name);
        throw Amendments.Unknown(name);
    }

    /// <exception cref="InputException">There is no such campaign.</exception>
    public async Task RequireAsync(string name)
    {
        List<string> names = campaigns is null ? [] : await campaigns.NamesAsync();
        if (!names.Contains(name))
        {
            throw new InputException($"There is no campaign named '{name}' in {place}"
                + (names is [] ? ", which has none. Is it in another --store or --cluster?" : $". {Text.Suggest(name, names)}"));
        }
    }

    /// <exception cref="InputException">There is no such campaign.</exception>
    public async Task<CampaignView> ViewAsync(string name)
    {
        CampaignHeader header = await HeaderAsync(name);
        StoredCampaign campaign;
        try
        {
            campaign = await campaigns!.WholeAsync(header);
        }
        finally
        {
            // If it was deleted meanwhile, its missing records mean neither damage nor trials that have not started.
            await HeaderAsync(name);
        }

        return campaign.View(header, IsAtRest(header));
    }

    /// <summary>Writes a campaign, with its trials and its data, for <see cref="CampaignImport"/>. It gives the trials' number.</summary>
    public async Task<int> ExportAsync(string name, Stream output) =>
        await CampaignExport.WriteAsync(await HeaderAsync(name), store!, output);

    /// <summary>The campaign of this name, or null.</summary>
    public async Task<CampaignView?> FindAsync(string name) =>
        campaigns is not null && await campaigns.HeaderAsync(name) is not null ? await ViewAsync(name) : null;

    /// <summary>A trial's result under a resolved budget, or null if it has not finished that.</summary>
    public async Task<StoredResult?> ResultAsync(string trial, Budget budget)
    {
        if (campaigns is null)
        {
            return null;
        }

        return await campaigns.ReadAsync(RecordId.Result(trial, budget.Key)) is { } bytes
            ? StoredResult.FromBytes(bytes)
            : await FirstRelease.ResultAsync(trial, budget, campaigns.ReadAsync);
    }

    public async Task<bool> HasResultAsync(string trial, Budget budget) => store is not null
        && (await store.ReadAsync(RecordId.Result(trial, budget.Key)) is not null
            || await FirstRelease.ResultAsync(trial, budget, campaigns!.ReadAsync) is not null);

    /// <summary>A trial's last checkpoint, or null.</summary>
    public async Task<RecordBody?> CheckpointAsync(string trial) =>
        store is null ? null : (await store.OpenAsync(RecordId.Checkpoint(trial)))?.Body;

    /// <summary>A campaign's data file as it was uploaded. It can be read until the reader is disposed.</summary>
    public DataFile Data(FileRef file) =>
        new(file.Name, () => ChunkedFile.Open(file.Sha256, id => campaigns?.ReadAsync(id).GetAwaiter().GetResult()));

    public void Dispose() => store?.Dispose();

    /// <summary>A cancelled campaign's trials may take a moment to stop, and its manager may die before it hears that they have.</summary>
    private bool IsAtRest(CampaignHeader header) => atRest || header.State == CampaignState.Cancelled;

    private CampaignHeader AsItStands(CampaignHeader header) => IsAtRest(header) ? header.AtRest() : header;
}
