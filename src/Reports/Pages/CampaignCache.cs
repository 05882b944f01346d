using System.Collections.Concurrent;
using System.Diagnostics;
using Sfls.Reports.Campaigns;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Reports.Pages;

/// <summary>
/// Keeps pages from reading a large campaign again and again. A reading is reused until the campaign changes and, where it was slow,
/// for some time after that.
/// </summary>
internal sealed class CampaignCache(CampaignReader reader) : IDisposable
{
    private const int SpacingPerCost = 10, MostDigests = 1000;
    private static readonly TimeSpan Quick = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<string, Kept<(string Best, double? SecondsLeft)>> digests = new();
    private readonly SemaphoreSlim reading = new(1);
    private Kept<CampaignView>? last;

    public async Task<CampaignView> ViewAsync(string name)
    {
        CampaignHeader header = await reader.HeaderAsync(name);
        await reading.WaitAsync();
        try
        {
            if (last?.Serves(header) != true)
            {
                last = null;
                last = await Kept<CampaignView>.ReadAsync(header, () => reader.ViewAsync(name));
            }

            return last.Value;
        }
        finally
        {
            reading.Release();
        }
    }

    /// <summary>What the list shows of a campaign. Unless it may read, it gives only what it has, which may be old or nothing.</summary>
    public async Task<(string Best, double? SecondsLeft)?> DigestAsync(CampaignHeader header, bool mayRead)
    {
        var kept = digests.GetValueOrDefault(header.Name);
        if (kept?.Serves(header) != true && mayRead)
        {
            if (digests.Count >= MostDigests)
            {
                digests.Clear();
            }

            kept = digests[header.Name] = await Kept<(string, double?)>.ReadAsync(header, async () =>
                await ViewAsync(header.Name) is var campaign ? (BestText.Of(campaign), TimeLeft.Estimate(campaign)) : default);
        }

        return kept?.Header.Edition == header.Edition ? kept.Value : null;
    }

    public void Dispose() => reading.Dispose();

    private sealed record Kept<T>(CampaignHeader Header, T Value, long Read, TimeSpan Cost)
    {
        public static async Task<Kept<T>> ReadAsync(CampaignHeader header, Func<Task<T>> read)
        {
            long began = Stopwatch.GetTimestamp();
            return new(header, await read(), Stopwatch.GetTimestamp(), Stopwatch.GetElapsedTime(began));
        }

        public bool Serves(CampaignHeader now) => (now.Name, now.Edition, now.State) == (Header.Name, Header.Edition, Header.State)
            && (now.Revision == Header.Revision || (Cost > Quick && Stopwatch.GetElapsedTime(Read) < SpacingPerCost * Cost));
    }
}
