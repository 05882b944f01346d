using MathNet.Numerics.Interpolation;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>Orders whatever minimises this period's expected cost plus the discounted value function at the next state.</summary>
internal sealed class GreedyPolicy : IOrderPolicy
{
    private const int OrderSteps = 20, TableSteps = 2000, MostRuns = 200, FewestRuns = 30;
    private const double NegligibleDiscount = 1e-5, BasisEvaluations = 1.5e7;

    private readonly InventoryModel model;
    private readonly IReadOnlyList<double> x;
    private readonly Func<double, double> excess;

    /// <summary>The other bases take the same value whatever is ordered.</summary>
    private readonly int[] orderedBases;

    public GreedyPolicy(InventoryModel model, IReadOnlyList<double> x)
    {
        (this.model, this.x) = (model, x);
        DemandLaw demand = model.Demand;
        double[] stocks =
            [.. Enumerable.Range(0, TableSteps + 1).Select(k => double.Lerp(demand.Least, demand.Most, (double)k / TableSteps))];
        var table = LinearSpline.InterpolateSorted(stocks, Array.ConvertAll(stocks, demand.Excess));
        double mean = demand.Mean;
        excess = stock => stock >= demand.Most ? 0 : stock <= demand.Least ? mean - stock : table.Interpolate(stock);
        orderedBases = [.. Enumerable.Range(0, model.Bases.Length).Where(b => model.Bases[b].Last == model.StateSize - 1)];
    }

    /// <summary>Sets the order at the end of a pair, to the best of evenly spaced choices.</summary>
    public void Choose(Span<double> pair)
    {
        (double Value, double Order) best = (double.PositiveInfinity, 0);
        for (int k = 0; k <= OrderSteps; k++)
        {
            pair[^1] = model.MaxOrder * k / OrderSteps;
            double value = model.FixedCost(pair);
            foreach (int b in orderedBases)
            {
                value += model.Discount * x[b + 1] * model.Next(model.Bases[b], pair).Under(excess);
            }
            best = value < best.Value ? (value, pair[^1]) : best;
        }
        pair[^1] = best.Order;
    }

    public PolicyCost Simulate()
    {
        int periods = (int)Math.Ceiling(Math.Log(NegligibleDiscount) / Math.Log(model.Discount));
        int runs = (int)Math.Clamp(BasisEvaluations / ((double)periods * OrderSteps * orderedBases.Length), FewestRuns, MostRuns);
        RandomSource random = new(0, -2);
        double[] costs = new double[runs];
        for (int run = 0; run < runs; run++)
        {
            double[] pair = [.. model.StartState, 0];
            double total = 0, worth = 1;
            for (int period = 0; period < periods; period++, worth *= model.Discount)
            {
                Choose(pair);
                // The period's expected cost has the same mean as the drawn one, and less noise.
                total += worth * model.Cost(pair, excess);
                model.Advance(pair, model.Demand.Quantile(random.NextDouble()));
            }
            costs[run] = total;
        }
        return PolicyCost.Of(costs);
    }
}
