using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>
/// Proves how far a value function can be violated at any real pair. The hyperplanes on which a total, or a difference of two, is a
/// whole number of steps cut the pairs into simplices whose corners are the lattice. On each, every ridge is linear, and every
/// expectation is linear plus multiples of E (G - u)+ with u a total less a constant. That function is convex, and lies below its
/// chord by a known amount. So no pair is worse than the worst corner by more than the sum of those amounts.
/// </summary>
internal static class ViolationBound
{
    /// <summary>The share of the terms' size that is given away, to cover the rounding in them.</summary>
    private const double Rounding = 1e-10;

    public static double Of(RidgeValue value, int refinement) =>
        new PairSearch(value, refinement).Cases().Max(found => found.Violation) + Margin(value, refinement);

    /// <summary>How much worse than the lattice's worst pair any other can be.</summary>
    public static double Margin(RidgeValue value, int refinement)
    {
        Lattice coarse = value.Layout.Lattice, fine = coarse.Refined(refinement);
        InventoryModel model = coarse.Model;
        double Sag(double from, double to) => Math.Min(fine.Step * fine.Step / 8 * model.Demand.PeakDensity(from, to), fine.Step / 4);
        double mostSag = Sag(double.NegativeInfinity, double.PositiveInfinity);
        double[] sags = [.. Enumerable.Range(0, coarse.Tails().Length).Select(g => Sag(g * coarse.Step, (g + 1) * coarse.Step))];

        double margin = mostSag * InventoryModel.CostTerms.SkipLast(1).Sum(term => Math.Max(model.CostFactor(term), 0));
        double size = Math.Abs(value.Intercept) + AllPairsProblem.DearestPeriod(coarse);
        foreach (Ridge ridge in value.Layout.Ridges)
        {
            double[] values = [.. value.Values(ridge)];
            size += values.Max(Math.Abs);
            if (ridge.IsTotal)
            {
                // The slopes at the two limits on W multiply the excess over those limits, and each bend between them its own.
                double[] slopes = [.. values.Zip(values.Skip(1), (left, right) => (right - left) / coarse.Step)];
                double rise = Math.Max(slopes.Max(), 0), fall = Math.Max(-slopes.Min(), 0);
                margin += model.Discount * (((rise + fall) * mostSag) + WorstBends(slopes, sags));
                margin += model.Discount * Math.Max(rise, fall) * coarse.FloorError;
            }
        }
        return margin + (Rounding * size);
    }

    /// <summary>The most, over the values of a total, that the upward bends within demand's reach of it can add.</summary>
    private static double WorstBends(double[] slopes, double[] sags)
    {
        double[] byTotal = new double[slopes.Length + sags.Length];
        for (int knot = 1; knot < slopes.Length; knot++)
        {
            Dense.Add(byTotal.AsSpan(knot, sags.Length), Math.Max(slopes[knot] - slopes[knot - 1], 0), sags);
        }
        return byTotal.Max();
    }
}
