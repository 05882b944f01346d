namespace Sfls.Sweeps.Trials;

/// <summary>A point that a sampler chose for a problem and a solver.</summary>
/// <param name="Problem">The problem's index.</param>
/// <param name="Solver">The solver section's index.</param>
/// <param name="Point">In the unit cube.</param>
/// <param name="Rows">The positions of the trials that run it, which the campaign may have had already.</param>
internal sealed record Proposal(int Problem, int Solver, double[] Point, int[] Rows);
