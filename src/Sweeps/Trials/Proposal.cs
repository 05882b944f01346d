namespace Sfls.Sweeps.Trials;

/// <summary>A point that a sampler chose for a problem.</summary>
/// <param name="Problem">The problem's index.</param>
/// <param name="Point">In the unit cube.</param>
/// <param name="Rows">The positions of the trials that run it, which an earlier point may have added.</param>
internal sealed record Proposal(int Problem, double[] Point, int[] Rows);

/// <summary>What a campaign gained in one go. Its plan is the first.</summary>
/// <param name="Rows">The new trials.</param>
/// <param name="Proposals">The new points, where the sampler learns from them.</param>
internal sealed record Growth(IReadOnlyList<TrialRow> Rows, IReadOnlyList<Proposal> Proposals);
