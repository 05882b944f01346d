namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>
/// The pairs whose entries are multiples of one step, as running totals: v[j] is the sum of a pair's first j + 1 entries, in steps.
/// In those terms the next state's totals are v[j + 1] - W, where W is demand clamped between v[0] and v[Pivot] - Floor: stock that
/// perishes leaves as if it were sold, and sales beyond the largest backlog are lost.
/// </summary>
/// <param name="Model">The system.</param>
/// <param name="Orders">The steps in the largest order.</param>
/// <param name="Floor">The largest backlog, as a negative number of steps, rounded to the nearest.</param>
/// <param name="Lowest">The same, rounded down.</param>
internal sealed record Lattice(InventoryModel Model, int Orders, int Floor, int Lowest)
{
    public double Step => Model.MaxOrder / Orders;

    /// <summary>The place of a pair's last total, which includes the order.</summary>
    public int Last => Model.StateSize;

    /// <summary>The total that decides how many sales are lost.</summary>
    public int Pivot => Math.Max(Model.Lifetime - 1, 1);

    /// <summary>How far the model's own floor lies from the lattice's.</summary>
    public double FloorError => Math.Abs((Floor * Step) - Model.LowestStock);

    public static Lattice Of(InventoryModel model, int orders)
    {
        double floor = model.LowestStock / model.MaxOrder * orders;
        return new(model, orders, (int)Math.Round(floor), (int)Math.Floor(floor + 1e-12));
    }

    public Lattice Refined(int factor) => new(Model, Orders * factor, Floor * factor, Lowest * factor);

    /// <summary>
    /// The least that a total can be. With a lifetime of three or more, the oldest stock can owe the largest backlog and all the
    /// fresher stock besides. These bounds hold again after any period, which a proof needs.
    /// </summary>
    public int Least(int place) => Lowest - (Math.Max(Model.Lifetime - 2 - place, 0) * Orders);

    public int Most(int place) => (place + 1) * Orders;

    /// <summary>
    /// The chance that W passes each step from 0, averaged over that step. At a lattice pair, everything is linear in demand between
    /// two steps, so these give expectations exactly.
    /// </summary>
    public double[] Tails()
    {
        int count = (int)Math.Min(Math.Ceiling(Model.Demand.Most / Step), Most(Pivot) - Floor);
        return [.. Enumerable.Range(0, count).Select(g => (Model.Demand.Excess(g * Step) - Model.Demand.Excess((g + 1) * Step)) / Step)];
    }

    public double[] Pair(ReadOnlySpan<int> totals)
    {
        double[] pair = new double[totals.Length];
        for (int j = 0; j < pair.Length; j++)
        {
            pair[j] = (totals[j] - (j == 0 ? 0 : totals[j - 1])) * Step;
        }
        return pair;
    }

    /// <summary>A lattice pair near a real one.</summary>
    public int[] Totals(ReadOnlySpan<double> pair)
    {
        int[] totals = new int[pair.Length];
        double total = 0;
        for (int j = 0; j < pair.Length; j++)
        {
            total += pair[j];
            int least = j == 0 ? Least(0) : Math.Max(Least(j), totals[j - 1]), most = Orders + (j == 0 ? 0 : totals[j - 1]);
            totals[j] = Math.Clamp((int)Math.Round(total / Step), least, most);
        }
        return totals;
    }
}
