using System.Text.Json.Nodes;
using Sfls.Common;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>A basis function: Sign × (the sum of the state from First to Last) + Offset, cut off at zero where it is a hinge.</summary>
internal readonly record struct Basis(int First, int Last, double Sign, double Offset, bool Hinge);

/// <summary>An expectation over demand, as Constant + Excess(Plus) - Excess(Minus).</summary>
internal readonly record struct Expectation(double Constant, double Plus, double Minus)
{
    public double Under(Func<double, double> excess) => Plus == Minus ? Constant : Constant + excess(Plus) - excess(Minus);
}

/// <summary>
/// The perishable inventory system. A pair is a state with the order after it: stock by remaining life, orders on their way,
/// then the new order. Only the oldest stock of the next state depends on demand; the rest is the pair shifted by one place.
/// </summary>
internal sealed class InventoryModel
{
    private const int CostTermCount = 4;

    private readonly int lifetime, leadTime;
    private readonly double holding, disposal, backlog, lostSale, purchase;

    public InventoryModel(JsonObject settings)
    {
        double Get(string key) => Json.Number(settings[key]);
        (lifetime, leadTime) = ((int)Get("lifetime"), (int)Get("lead_time"));
        (holding, disposal, backlog, lostSale) = (Get("holding"), Get("disposal"), Get("backlog"), Get("lost_sale"));
        (Discount, MaxOrder, LowestStock) = (Get("discount"), Get("max_order"), -Get("max_backlog"));
        purchase = Math.Pow(Discount, leadTime) * Get("purchase");
        Demand = new(Get("demand_mean"), Get("demand_sd"), Get("demand_min"), Get("demand_max"));
        StartState = [Get("initial_stock"), .. new double[StateSize - 1]];
        if (StartState[0] < LowestStock || StartState[0] > MaxOrder)
        {
            throw InputException.At("problem.initial_stock", "must lie between -max_backlog and max_order.");
        }
        IEnumerable<int> places = Enumerable.Range(0, StateSize);
        Bases =
        [
            .. places.Select(j => new Basis(j, j, 1, 0, false)),
            .. new[] { Demand.Mean, Demand.Quantile(0.25), Demand.Quantile(0.5) }.SelectMany(knot => Enumerable.Concat(
                places.Select(j => new Basis(0, j, 1, -(j + 1) * knot, true)),
                places.SkipLast(1).Select(j => new Basis(j, StateSize - 1, -1, (StateSize - 1 - j) * knot, true)))),
        ];
    }

    public double Discount { get; }

    public double MaxOrder { get; }

    public double LowestStock { get; }

    /// <summary>The least that the oldest stock can be: it may owe all the fresher stock as well as the largest backlog.</summary>
    public double LeastOldest => LowestStock - (Math.Max(lifetime - 2, 0) * MaxOrder);

    public DemandLaw Demand { get; }

    public double[] StartState { get; }

    public Basis[] Bases { get; }

    public int Lifetime => lifetime;

    /// <summary>The cost of a unit ordered, discounted to its arrival.</summary>
    public double Purchase => purchase;

    public int StateSize => lifetime + leadTime - 1;

    /// <summary>The columns of a file of pairs.</summary>
    public string[] PairColumns =>
        [.. Enumerable.Range(0, lifetime).Select(i => $"z{i}"), .. Enumerable.Range(1, leadTime - 1).Select(i => $"q{i}"), "order"];

    /// <summary>
    /// The terms of a period's cost that depend on demand. Each is <see cref="CostFactor"/> × the excess over
    /// <see cref="CostKnot"/>.
    /// </summary>
    public static IEnumerable<int> CostTerms => Enumerable.Range(0, CostTermCount);

    public static double Value(Basis basis, ReadOnlySpan<double> state)
    {
        double value = (basis.Sign * Sum(state[basis.First..(basis.Last + 1)])) + basis.Offset;
        return basis.Hinge ? Math.Max(value, 0) : value;
    }

    /// <summary>The expectation of a basis function at the state that follows a pair.</summary>
    public Expectation Next(Basis basis, ReadOnlySpan<double> pair)
    {
        double oldest = pair[0], incoming = pair[1], floor = Floor(pair), atFloor = oldest + incoming - floor;
        if (basis.First > 0)
        {
            return new(Value(basis, pair[1..]), oldest, oldest);
        }
        if (!basis.Hinge)
        {
            return new(incoming, atFloor, oldest);
        }
        // The hinge bends where the next oldest stock equals this.
        double bend = (-basis.Sign * basis.Offset) - Sum(pair[2..(basis.Last + 2)]);
        double atBend = bend >= incoming ? oldest : oldest + incoming - Math.Max(bend, floor);
        return new(Math.Max(basis.Sign * (incoming - bend), 0), atBend, basis.Sign > 0 ? oldest : atFloor);
    }

    /// <summary>The part of a period's cost that does not depend on demand.</summary>
    public double FixedCost(ReadOnlySpan<double> pair) =>
        (purchase * pair[^1]) + (holding * Sum(pair[1..lifetime])) + (disposal * (pair[0] - Demand.Least));

    public double CostFactor(int term) => term switch { 0 => disposal - holding, 1 => holding + backlog, 2 => lostSale, _ => -disposal };

    public double CostKnot(int term, ReadOnlySpan<double> pair) =>
        term switch { 0 => pair[0], 1 => Sum(pair[..lifetime]), 2 => Sum(pair[..lifetime]) - LowestStock, _ => Demand.Least };

    /// <summary>A period's expected cost, under any distribution of demand given by its excess function.</summary>
    public double Cost(ReadOnlySpan<double> pair, Func<double, double> excess)
    {
        double cost = FixedCost(pair);
        for (int term = 0; term < CostTermCount; term++)
        {
            cost += CostFactor(term) * excess(CostKnot(term, pair));
        }
        return cost;
    }

    /// <summary>The expected cost is this, plus <see cref="CostOfStock"/>, plus <see cref="Purchase"/> times the order.</summary>
    public double CostOfOldest(double oldest) => ((disposal - holding) * (oldest + Demand.Excess(oldest))) - (disposal * Demand.Mean);

    public double CostOfStock(double stock) =>
        (holding * stock) + ((holding + backlog) * Demand.Excess(stock)) + (lostSale * Demand.Excess(stock - LowestStock));

    /// <summary>Replaces the state at the front of a pair by the one that follows it.</summary>
    public void Advance(Span<double> pair, double demand)
    {
        double oldest = Math.Max(pair[1] - Math.Max(demand - pair[0], 0), Floor(pair));
        pair[1..].CopyTo(pair);
        pair[0] = oldest;
    }

    /// <summary>The least that the next oldest stock can be: beyond it, sales are lost.</summary>
    private double Floor(ReadOnlySpan<double> pair) => LowestStock - Sum(pair[2..Math.Max(2, lifetime)]);

    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }
        return sum;
    }
}
