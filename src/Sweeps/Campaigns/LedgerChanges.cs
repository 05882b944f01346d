using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>What has to be written for the store to match a ledger.</summary>
/// <param name="Header">It is written last.</param>
/// <param name="Rows">The positions of the rows that changed.</param>
/// <param name="Growth">What the sampler added, or null. It is written first.</param>
internal sealed record LedgerChanges(CampaignHeader Header, int[] Rows, Growth? Growth);
