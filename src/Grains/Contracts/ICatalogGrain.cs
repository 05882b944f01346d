namespace Sfls.Grains.Contracts;

/// <summary>The store's one front desk: it takes uploads and instructions, and knows which campaigns are running.</summary>
[Alias("sfls.catalog")]
internal interface ICatalogGrain : IGrainWithStringKey
{
    /// <summary>A client hears nothing of a silo that dies, so it soon asks again. The repeat joins the work that is under way.</summary>
    [Alias("instruct"), ResponseTimeout("00:00:15")]
    Task<Reply> Instruct(string campaign, Instruction instruction);

    [Alias("upload")]
    Task<Reply> Upload(string sha256, int index, [Immutable] byte[] chunk);

    /// <summary>Ends an upload, and checks that it has the hash that it claims.</summary>
    [Alias("seal"), ResponseTimeout("00:00:15")]
    Task<Reply> Seal(string sha256, int chunks);

    /// <summary>The running campaigns, once they differ from those known or after a short wait.</summary>
    [Alias("running"), ResponseTimeout("00:00:05")]
    Task<string[]> Running(string[] known);

    /// <summary>A manager's reminder that its campaign still wants workers.</summary>
    [Alias("announce")]
    Task Announce(string campaign);

    /// <summary>The address of the dashboard of the silo that answers, or null if it serves none.</summary>
    [Alias("dashboard")]
    Task<string?> Dashboard();
}

/// <summary>Where others find this silo's dashboard.</summary>
internal sealed record DashboardAddress(string Url);

internal static class CampaignGrains
{
    public static ICatalogGrain Catalog(this IGrainFactory grains) => grains.GetGrain<ICatalogGrain>("campaigns");

    public static ICampaignGrain Campaign(this IGrainFactory grains, string name) => grains.GetGrain<ICampaignGrain>(name);
}
