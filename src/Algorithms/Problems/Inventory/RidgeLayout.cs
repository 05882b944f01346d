namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>
/// A piecewise linear function of one sum of a state's entries: the total at To, less the total at From unless that is -1.
/// </summary>
/// <param name="From">The place before the sum's first entry.</param>
/// <param name="To">The place of its last entry.</param>
/// <param name="Least">The least that the sum can be, in steps.</param>
/// <param name="Count">How many steps' values it has, from there on.</param>
/// <param name="Offset">Where in x they are.</param>
internal sealed record Ridge(int From, int To, int Least, int Count, int Offset)
{
    /// <summary>Whether the sum includes the oldest stock, so that its next value depends on demand.</summary>
    public bool IsTotal => From < 0;
}

/// <summary>
/// A value function under <c>pairs: all</c>: an intercept, and each ridge's values at every step of a lattice. Saved models and
/// checkpoints depend on this layout, so for given settings it must never change.
/// </summary>
internal sealed class RidgeLayout
{
    /// <summary>The steps in the largest order: about ten to the mean demand, and fewer where a search would be slow.</summary>
    private const int UsualOrders = 20, MostOrders = 200, FewestOrders = 2;

    /// <summary>The most sums that one search of the coarsest lattice, and of the finest, may take.</summary>
    private const double RoundWork = 2e8, ProofWork = 3e9;

    private static readonly int[] Factors = [2, 4, 8];

    public RidgeLayout(InventoryModel model)
    {
        int orders = (int)Math.Clamp(Math.Round(model.MaxOrder / model.Demand.Mean / 2) * UsualOrders, UsualOrders, MostOrders);
        int pivot = Math.Max(model.Lifetime - 1, 1);
        Enumerated = [.. Enumerable.Range(0, model.StateSize + 1).Select(place => place == 0 || place == pivot)];
        while (Work(model, orders) > RoundWork)
        {
            orders = orders > FewestOrders ? orders - 1 : throw InputException.At(
                "problem.pairs", "'all' would take too long with states this long and max_backlog so far above max_order. Give a number.");
        }

        // The proof is tightest where the largest backlog falls on a step.
        Lattice = Enumerable.Range(orders, orders).Where(count => Work(model, count) <= 4 * RoundWork)
            .Select(count => Lattice.Of(model, count)).MinBy(lattice => Math.Round(lattice.FloorError / model.MaxOrder, 9))!;
        Refinements = [1, .. Factors.Where(factor => Work(model, Lattice.Orders * factor) <= ProofWork)];

        List<Ridge> ridges = [];
        Dimension = 1;
        for (int to = 0; to < model.StateSize; to++)
        {
            for (int from = -1; from < to; from++)
            {
                if (from < 0 || (IsSearchable(from, to) && IsSearchable(from + 1, to + 1)))
                {
                    (int least, int most) = from < 0 ? (Lattice.Least(to), Lattice.Most(to)) : (0, (to - from) * Lattice.Orders);
                    ridges.Add(new(from, to, least, most - least + 1, Dimension));
                    Dimension += ridges[^1].Count;
                }
            }
        }
        Ridges = [.. ridges];
    }

    public Lattice Lattice { get; }

    /// <summary>The factors by which the lattice can be made finer for a proof, from 1 up.</summary>
    public int[] Refinements { get; }

    /// <summary>The totals whose every value a search tries. Given those, the others form a chain.</summary>
    public bool[] Enumerated { get; }

    public Ridge[] Ridges { get; }

    public int Dimension { get; }

    /// <summary>About how many sums a search takes.</summary>
    private double Work(InventoryModel model, int orders)
    {
        double oldest = orders * (Math.Max(model.Lifetime - 1, 1) - (model.LowestStock / model.MaxOrder)), cases = oldest + 1, sums = 0;
        for (int place = 1, free = 0; place < Enumerated.Length; place++)
        {
            free++;
            if (Enumerated[place])
            {
                cases *= (free * orders) + 1;
                free = 0;
            }
            sums += ((free * orders / 2.0) + 1) * (orders + 16);
        }
        return cases * sums;
    }

    private bool IsSearchable(int from, int to) => to == from + 1 || Enumerated[from] || Enumerated[to];
}
