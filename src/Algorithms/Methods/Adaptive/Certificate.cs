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

    /// <summary>The blend so far. The next offer may write over its slope.</summary>
    public Minorant? Plane { get; private set; }

    /// <summary>What the plane itself proves, which may be less than the objective's floor.</summary>
    public double PlaneBound { get; private set; } = double.NegativeInfinity;

    /// <summary>The weights behind the bound, or null where no plane has reached it.</summary>
    public double[]? Weights { get; private set; }

    public bool ProvesInfeasible => Plane?.ProvesInfeasible(problem) ?? false;

    /// <summary>Blends a plane in. The caller keeps its arrays.</summary>
    public void Offer(Minorant plane)
    {
        // A proof that stands alone names the fewest constraints.
        bool replaces = Plane is null || (Plane.Weights[0] == 0) != (plane.Weights[0] == 0) || plane.ProvesInfeasible(problem);
        double share = replaces ? 1 : BestShare(Plane!, plane);
        if (share == 1)
        {
            double[] slope = Plane?.Slope ?? new double[plane.Slope.Length];
            plane.Slope.CopyTo(slope, 0);
            Plane = new([.. plane.Weights], plane.Constant, slope);
        }
        else if (share > 0)
        {
            double[] weights = [.. Plane!.Weights];
            MixInto(weights, plane.Weights, share);
            MixInto(Plane.Slope, plane.Slope, share);
            Plane = new(weights, double.Lerp(Plane.Constant, plane.Constant, share), Plane.Slope);
        }
        PlaneBound = share > 0 ? Plane!.LowerBound(problem) : PlaneBound;
        if (PlaneBound >= bound && double.IsFinite(PlaneBound))
        {
            bound = PlaneBound;
            Weights = Plane!.Weights;
        }
    }

    public void Transfer(StateArchive archive)
    {
        (bound, PlaneBound) = (archive.Value(bound), archive.Value(PlaneBound));
        Plane = Minorant.Transfer(Plane, archive);
        Weights = archive.Value(Weights is not null) ? archive.Array(Weights) : null;
    }

    private static void MixInto(double[] old, double[] next, double share)
    {
        Dense.Scale(old, 1 - share, old);
        Dense.Add(old, share, next);
    }

    /// <summary>The new plane's share in the best mix. The worth of a mix has a single peak, which a ternary search finds.</summary>
    private double BestShare(Minorant old, Minorant next)
    {
        Func<double, double> least = problem.Domain.MinimumOfMix(old.Slope, next.Slope);
        double oldRest = old.Constant - Dense.Dot(old.Weights, problem.Limits);
        double nextRest = next.Constant - Dense.Dot(next.Weights, problem.Limits);
        double Worth(double share)
        {
            double surplus = double.Lerp(oldRest, nextRest, share) + least(share);
            return next.Weights[0] == 0 ? surplus : surplus / double.Lerp(old.Weights[0], next.Weights[0], share);
        }
        double low = 0, high = 1;
        for (int round = 0; round < SearchRounds; round++)
        {
            double left = double.Lerp(low, high, 0.45), right = double.Lerp(low, high, 0.55);
            (low, high) = Worth(left) > Worth(right) ? (low, right) : (left, high);
        }
        double end = Worth(1) >= Worth(0) ? 1 : 0, middle = (low + high) / 2;
        return Worth(middle) > Worth(end) ? middle : end;
    }
}
