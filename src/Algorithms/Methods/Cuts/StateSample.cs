using Sfls.Algorithms.Problems.Inventory;

namespace Sfls.Algorithms.Methods.Cuts;

/// <summary>The pairs that a policy meets from the start state, as often as discounting makes them count.</summary>
internal static class StateSample
{
    /// <summary>The share of orders that are drawn at random, so that the states near the policy's own are seen too.</summary>
    private const double Exploration = 0.2;

    /// <summary>With no policy, every order is drawn at random.</summary>
    public static List<double[]> Draw(InventoryModel model, RidgePolicy? policy, int count, RandomSource random)
    {
        List<double[]> visited = [];
        double[] pair = [.. model.StartState, 0];
        double restart = Math.Min(Math.Max(1 - model.Discount, 0.01), 1.0 / (2 * model.StateSize));
        while (visited.Count < count)
        {
            if (policy is null || random.NextDouble() < Exploration)
            {
                pair[^1] = Math.Min(model.MaxOrder, 2 * model.Demand.Mean) * random.NextDouble();
            }
            else
            {
                policy.Choose(pair);
            }

            visited.Add([.. pair]);
            model.Advance(pair, model.Demand.Quantile(random.NextDouble()));
            pair = random.NextDouble() < restart ? [.. model.StartState, 0] : pair;
        }
        return visited;
    }

    /// <summary>A period's mean cost at these pairs: the unit in which tolerances are stated.</summary>
    public static double MeanCost(InventoryModel model, List<double[]> pairs) =>
        Math.Max(pairs.Average(pair => model.Cost(pair, model.Demand.Excess)), 1e-100);
}
