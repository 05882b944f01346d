using Sfls.Sweeps.Planning;

namespace Sfls.Sweeps.Campaigns;

/// <summary>What has to be written for the store to match a ledger.</summary>
/// <param name="Header">It is written last.</param>
/// <param name="Rows">The positions of the rows that changed.</param>
/// <param name="Growth">What was added to the campaign, or null. It is written first.</param>
internal sealed record LedgerChanges(CampaignHeader Header, int[] Rows, Growth? Growth);
