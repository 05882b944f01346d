using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Planning;

/// <summary>What a campaign gained in one go. Its plan is the first.</summary>
/// <param name="Rows">The new trials.</param>
/// <param name="Proposals">The new points, where the sampler learns from them.</param>
/// <param name="Design">The new design, if the user changed it. The proposals are then all that its search has.</param>
internal sealed record Growth(IReadOnlyList<TrialRow> Rows, IReadOnlyList<Proposal> Proposals, CampaignDesign? Design = null);
