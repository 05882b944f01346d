namespace Sfls.Bench.Inventory.Reference;

/// <summary>Follows policies through the same demands, so that the difference between two is far more exact than either's cost.</summary>
internal sealed class Simulation
{
    private const double NegligibleDiscount = 1e-5, LevelStep = 0.25;

    private readonly InventorySystem system;
    private readonly double[][] demands;

    public Simulation(InventorySystem system, int runs, int seed)
    {
        this.system = system;
        Random random = new(seed);
        int periods = (int)Math.Ceiling(Math.Log(NegligibleDiscount) / Math.Log(system.Discount));
        demands = [.. Enumerable.Range(0, runs).Select(_ => new double[periods])];

        // In each period the runs take one demand from each of as many equal shares of the distribution.
        for (int period = 0; period < periods; period++)
        {
            int[] shares = [.. Enumerable.Range(0, runs)];
            random.Shuffle(shares);
            for (int run = 0; run < runs; run++)
            {
                demands[run][period] = system.Demand((shares[run] + random.NextDouble()) / runs);
            }
        }
    }

    /// <summary>Tops the stock and the orders on their way up to a level.</summary>
    public Func<double[], double> OrderUpTo(double level) => state => Math.Clamp(level - state.Sum(), 0, system.MaxOrder);

    public double BestLevel() => Enumerable.Range(0, (int)((system.LeadTime + 1) * system.MaxOrder / LevelStep))
        .Select(k => k * LevelStep).MinBy(level => Cost(OrderUpTo(level)));

    /// <summary>The mean discounted cost of a policy, which gives the order for a state.</summary>
    public double Cost(Func<double[], double> policy) => demands.Average(run =>
    {
        double[] state = [system.InitialStock, .. new double[system.StateSize - 1]];
        double total = 0, worth = 1;
        foreach (double demand in run)
        {
            total += worth * system.Period([.. state, policy(state)], demand, state);
            worth *= system.Discount;
        }
        return total;
    });
}
