using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// The best proof so far. Any mix of two planes is a plane too, and their errors often cancel, so each new one is blended in.
/// </summary>
internal sealed class Certificate(Problem problem)
{
    private const int SearchRounds = 16;

    private double bound = problem.ObjectiveFloor;

    public double? LowerBound => double.IsFinite(bound) ? bound : null;

    public Minorant? Plane { get; private set; }

    /// <summary>The weights behind the bound, or null where no plane has reached it.</summary>
    public double[]? Weights => Plane?.LowerBound(problem) >= bound ? Plane.Weights : null;

    public bool ProvesInfeasible => Plane?.ProvesInfeasible(problem) ?? false;

    public void Offer(Minorant plane)
    {
        // A proof that stands alone names the fewest constraints.
        Plane = Plane is null || (Plane.Weights[0] == 0) != (plane.Weights[0] == 0) || plane.ProvesInfeasible(problem)
            ? plane
            : Blend(Plane, plane);
        bound = Math.Max(bound, Plane.LowerBound(problem));
    }

    public void Transfer(StateArchive archive) => (bound, Plane) = (archive.Value(bound), Minorant.Transfer(Plane, archive));

    private double Worth(Minorant plane) => plane.Weights[0] == 0 ? plane.Surplus(problem) : plane.LowerBound(problem);

    /// <summary>The worth of a mix has a single peak, which a ternary search finds.</summary>
    private Minorant Blend(Minorant old, Minorant next)
    {
        double[] weights = new double[old.Weights.Length], slope = new double[old.Slope.Length];
        Minorant Mix(double share)
        {
            Dense.Scale(weights, 1 - share, old.Weights);
            Dense.Add(weights, share, next.Weights);
            Dense.Scale(slope, 1 - share, old.Slope);
            Dense.Add(slope, share, next.Slope);
            return new(weights, ((1 - share) * old.Constant) + (share * next.Constant), slope);
        }
        double low = 0, high = 1;
        for (int round = 0; round < SearchRounds; round++)
        {
            double left = double.Lerp(low, high, 0.45), right = double.Lerp(low, high, 0.55);
            (low, high) = Worth(Mix(left)) > Worth(Mix(right)) ? (low, right) : (left, high);
        }
        return new[] { next, old, Mix((low + high) / 2) }.MaxBy(Worth)!;
    }
}
