namespace Sfls.Bench.Inventory.Reference;

/// <summary>
/// The least cost of a small system, with stock, orders and demand on a grid. The grid limits the orders and spreads demand a little,
/// so this lies just above the least cost of the continuous system.
/// </summary>
internal static class ValueIteration
{
    private const int Quantiles = 20_000;
    private const double Accuracy = 1e-6;

    /// <summary>The step must divide the largest order, backlog and demand, and the initial stock.</summary>
    public static double LeastCost(InventorySystem system, double step)
    {
        int Steps(double amount) => (int)Math.Round(amount / step);
        int orders = Steps(system.MaxOrder) + 1, oldest = Steps(system.MaxOrder - system.LeastOldest) + 1;
        int states = oldest * (int)Math.Pow(orders, system.StateSize - 1);
        int Index(double[] state) =>
            state.Skip(1).Aggregate(Steps(state[0] - system.LeastOldest), (index, amount) => (index * orders) + Steps(amount));

        double[] chances = Chances(system, step), costs = new double[states * orders];
        double[] pair = new double[system.StateSize + 1], next = new double[system.StateSize];
        int[] successors = new int[costs.Length * chances.Length];
        for (int p = 0; p < costs.Length; p++)
        {
            int rest = p;
            for (int j = system.StateSize; j > 0; j--, rest /= orders)
            {
                pair[j] = rest % orders * step;
            }
            pair[0] = system.LeastOldest + (rest * step);
            for (int g = 0; g < chances.Length; g++)
            {
                costs[p] += chances[g] * system.Period(pair, g * step, next);
                successors[(p * chances.Length) + g] = Index(next);
            }
        }

        int start = Index([system.InitialStock, .. new double[system.StateSize - 1]]);
        double[] values = new double[states];
        while (true)
        {
            double[] improved = [.. Enumerable.Repeat(double.PositiveInfinity, states)];
            for (int p = 0; p < costs.Length; p++)
            {
                double expected = 0;
                for (int g = 0; g < chances.Length; g++)
                {
                    expected += chances[g] * values[successors[(p * chances.Length) + g]];
                }
                improved[p / orders] = Math.Min(improved[p / orders], costs[p] + (system.Discount * expected));
            }

            // MacQueen's bounds on what the remaining iterations would add.
            double[] remaining = [.. improved.Zip(values, (after, before) => (after - before) * system.Discount / (1 - system.Discount))];
            if (remaining.Max() - remaining.Min() <= Accuracy * (improved[start] + 1))
            {
                return improved[start] + remaining.Max();
            }
            values = improved;
        }
    }

    /// <summary>Each demand is shared between its two neighbours on the grid, which keeps the mean.</summary>
    private static double[] Chances(InventorySystem system, double step)
    {
        double[] chances = new double[(int)Math.Round(system.DemandMax / step) + 1];
        for (int k = 0; k < Quantiles; k++)
        {
            double place = system.Demand((k + 0.5) / Quantiles) / step;
            chances[(int)place] += (1 - (place % 1)) / Quantiles;
            chances[(int)place + 1] += place % 1 / Quantiles;
        }
        return chances;
    }
}
