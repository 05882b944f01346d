using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>Orders whatever minimises this period's purchase plus the discounted sum of ridges at the next state.</summary>
internal sealed class RidgePolicy : IOrderPolicy
{
    private const int TableSteps = 4000, MostRuns = 400, FewestRuns = 10;
    private const double NegligibleDiscount = 1e-5, RidgePeriods = 4e5;

    private readonly RidgeValue value;
    private readonly InventoryModel model;
    private readonly Func<double, double> excess;
    private readonly Ridge total;

    /// <summary>The other ridges that the order enters.</summary>
    private readonly Ridge[] stretches;

    private readonly int choices;

    public RidgePolicy(RidgeValue value)
    {
        (this.value, model) = (value, value.Layout.Lattice.Model);
        excess = model.Demand.Tabulated(TableSteps);
        Ridge[] ordered = Array.FindAll(value.Layout.Ridges, ridge => ridge.To == model.StateSize - 1);
        (total, stretches) = (ordered[0], ordered[1..]);
        choices = Math.Max(2 * value.Layout.Lattice.Orders, 40);
    }

    public void Choose(Span<double> pair)
    {
        // W is spread over the same steps as the orders, so that all the choices share one row of the last total's values.
        double step = model.MaxOrder / choices;
        (double least, double most) = value.Outflow(pair);
        double[] chances = new double[(int)Math.Ceiling((most - least) / step) + 1];
        double passed = 1;
        for (int g = 0; g < chances.Length; g++)
        {
            double from = Math.Min(least + (g * step), most), tail = (excess(from) - excess(Math.Min(from + step, most))) / step;
            chances[^(g + 1)] = passed - tail;
            passed = tail;
        }

        double lowest = InventoryModel.Sum(pair[..^1]) - least - ((chances.Length - 1) * step);
        double[] totals = new double[chances.Length + choices];
        for (int i = 0; i < totals.Length; i++)
        {
            totals[i] = value.At(total, lowest + (i * step));
        }

        (double Cost, double Order) best = (double.PositiveInfinity, 0);
        for (int choice = 0; choice <= choices; choice++)
        {
            pair[^1] = model.MaxOrder * choice / choices;
            double next = Dense.Dot(chances, totals.AsSpan(choice));
            foreach (Ridge ridge in stretches)
            {
                next += value.At(ridge, InventoryModel.Sum(pair[(ridge.From + 2)..]));
            }

            double cost = (model.Purchase * pair[^1]) + (model.Discount * next);
            best = cost < best.Cost ? (cost, pair[^1]) : best;
        }
        pair[^1] = best.Order;
    }

    /// <summary>
    /// For any V, a policy's cost is V(s0) plus the discounted slack of the constraints at the pairs that it visits. Only that sum is
    /// simulated, and where V is good it hardly varies.
    /// </summary>
    public PolicyCost Simulate()
    {
        int periods = (int)Math.Ceiling(Math.Log(NegligibleDiscount) / Math.Log(model.Discount));
        int runs = (int)Math.Clamp(RidgePeriods / periods / value.Layout.Ridges.Length, FewestRuns, MostRuns);
        RandomSource random = new(0, -2);
        double[] costs = new double[runs];
        for (int run = 0; run < runs; run++)
        {
            double[] pair = [.. model.StartState, 0];
            costs[run] = value.At(pair);
            double worth = 1;
            for (int period = 0; period < periods; period++, worth *= model.Discount)
            {
                Choose(pair);
                costs[run] -= worth * value.Violation(pair, excess);
                model.Advance(pair, model.Demand.Quantile(random.NextDouble()));
            }
        }
        return PolicyCost.Of(costs);
    }
}
