using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>
/// The approximate linear program over every real state and order: maximise V(s0), subject to V(s) - γ E V(next) - E cost ≤ 0 at all
/// of them. Its one constraint is a proved bound on the worst of those, so V(s0) at a feasible point is below every policy's cost.
/// </summary>
internal sealed class AllPairsProblem(RidgeLayout layout)
    : Problem(BoxFor(layout), new Constraint("every state and order", 0)), IExactProblem
{
    public RidgeLayout Layout => layout;

    internal override Method? OwnMethod => Method.Cuts;

    private InventoryModel Model => layout.Lattice.Model;

    /// <summary>An upper bound on one period's expected cost. Each of its parts is largest at an end of its range, or nearly.</summary>
    public static double DearestPeriod(Lattice lattice)
    {
        InventoryModel model = lattice.Model;
        double most = lattice.Most(model.Lifetime - 1) * lattice.Step, least = lattice.Lowest * lattice.Step;
        return (model.Purchase * model.MaxOrder) + Math.Max(model.CostOfStock(least), model.CostOfStock(most))
            + Math.Abs(model.CostOfOldest(model.MaxOrder)) + Math.Abs(model.CostOfOldest(least));
    }

    public override double[] Start() => MadeFeasible(new double[layout.Dimension], refinement: 1);

    /// <summary>A copy of a value function, whose intercept is as high as a search of one lattice can prove feasible.</summary>
    public double[] MadeFeasible(double[] x, int refinement)
    {
        double violation = ViolationBound.Of(new(layout, x), refinement);
        double shift = violation / (1 - Model.Discount);

        // The proof allows for rounding in proportion to the intercept, and this one may be larger.
        double rounding = ((2e-10 * Math.Abs(shift)) + (1e-14 * DearestPeriod(layout.Lattice))) / (1 - Model.Discount);
        return [x[0] - shift - rounding, .. x[1..]];
    }

    /// <summary>A finer lattice is searched only while a coarser one leaves feasibility unproved.</summary>
    public void Evaluate(ReadOnlySpan<double> x, Span<double> values)
    {
        RidgeValue value = new(layout, [.. x]);
        values[0] = -value.At(Model.StartState);
        values[1] = Dense.IsFinite(x) ? double.PositiveInfinity : double.NaN;
        for (int level = 0; level < layout.Refinements.Length && values[1] > 0; level++)
        {
            values[1] = Math.Min(values[1], ViolationBound.Of(value, layout.Refinements[level]));
        }
    }

    public override void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient) =>
        throw new NotSupportedException("The worst of all pairs is not an expectation, so it cannot be sampled.");

    /// <summary>No state's value is beyond the dearest period for ever.</summary>
    private static Domain BoxFor(RidgeLayout layout)
    {
        double reach = DearestPeriod(layout.Lattice) / (1 - layout.Lattice.Model.Discount);
        return Domain.Box([.. Enumerable.Repeat(-reach, layout.Dimension)], [.. Enumerable.Repeat(reach, layout.Dimension)]);
    }
}
