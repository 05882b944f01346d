using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Runs;

/// <summary>
/// A proof: Σ Weights[i] f[i](x) ≥ Constant + Slope·x for every x, with no weight negative. At a feasible point each constraint
/// is within its limit, so Weights[0] f[0](x) ≥ Constant + Slope·x - Σ Weights[i] limit[i].
/// </summary>
internal sealed record Minorant(double[] Weights, double Constant, double[] Slope)
{
    /// <summary>The share of the terms' size that is given away, to cover the rounding in them.</summary>
    private const double Rounding = 1e-10;

    public static Minorant? Transfer(Minorant? plane, StateArchive archive) =>
        archive.Value(plane is not null)
            ? new(archive.Array(plane?.Weights), archive.Value(plane?.Constant ?? 0), archive.Array(plane?.Slope))
            : null;

    /// <summary>The bound on the optimum; -∞ where the objective has no weight.</summary>
    public double LowerBound(Problem problem) =>
        Weights[0] > 0 && Surplus(problem) / Weights[0] is var bound && double.IsFinite(bound) ? bound : double.NegativeInfinity;

    /// <summary>Whether the weighted constraints exceed their limits, by more than is tolerated, all over the domain.</summary>
    public bool ProvesInfeasible(Problem problem) => Weights[0] == 0 && Surplus(problem) > RunResult.Tolerance * Weights.Sum();

    /// <summary>The constraints that the proof uses.</summary>
    public string[] Conflict(Problem problem) =>
        [.. problem.Constraints.Where((_, i) => Weights[i + 1] > 0).Select(constraint => constraint.Name)];

    /// <summary>The least of Constant + Slope·x - Σ Weights[i] limit[i] over the domain.</summary>
    public double Surplus(Problem problem)
    {
        double least = problem.Domain.Minimum(Slope), allowed = Dense.Dot(Weights, problem.Limits);
        return Constant + least - allowed - (Rounding * (Math.Abs(Constant) + Math.Abs(least) + Math.Abs(allowed)));
    }
}
