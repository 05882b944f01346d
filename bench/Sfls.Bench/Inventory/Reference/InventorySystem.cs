using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;

namespace Sfls.Bench.Inventory.Reference;

/// <summary>The perishable inventory system as the paper states it, one demand at a time. It shares no code with the solver.</summary>
internal sealed record InventorySystem
{
    public int Lifetime { get; init; } = 2;

    public int LeadTime { get; init; } = 2;

    public double Holding { get; init; } = 2;

    public double Disposal { get; init; } = 10;

    public double Backlog { get; init; } = 10;

    public double Purchase { get; init; } = 20;

    public double LostSale { get; init; } = 100;

    public double Discount { get; init; } = 0.95;

    public double MaxOrder { get; init; } = 10;

    public double MaxBacklog { get; init; } = 10;

    public double InitialStock { get; init; } = 5;

    public double DemandMean { get; init; } = 5;

    public double DemandSd { get; init; } = 2;

    public double DemandMax { get; init; } = 10;

    public int StateSize => Lifetime + LeadTime - 1;

    /// <summary>The least that the oldest stock can be.</summary>
    public double LeastOldest => -MaxBacklog - (Math.Max(Lifetime - 2, 0) * MaxOrder);

    public JsonObject Settings => new()
    {
        ["kind"] = "inventory",
        ["pairs"] = "all",
        ["lifetime"] = Lifetime,
        ["lead_time"] = LeadTime,
        ["holding"] = Holding,
        ["disposal"] = Disposal,
        ["backlog"] = Backlog,
        ["purchase"] = Purchase,
        ["lost_sale"] = LostSale,
        ["discount"] = Discount,
        ["max_order"] = MaxOrder,
        ["max_backlog"] = MaxBacklog,
        ["initial_stock"] = InitialStock,
        ["demand_mean"] = DemandMean,
        ["demand_sd"] = DemandSd,
        ["demand_max"] = DemandMax,
    };

    /// <summary>The same system with each cost between a fifth and five times its own.</summary>
    public InventorySystem WithRandomCosts(Random random)
    {
        double Near(double cost) => Math.Round(cost * Math.Pow(5, (2 * random.NextDouble()) - 1), 1);
        return this with
        {
            Holding = Near(Holding),
            Disposal = Near(Disposal),
            Backlog = Near(Backlog),
            Purchase = Near(Purchase),
            LostSale = Near(LostSale),
        };
    }

    /// <summary>The demand that is exceeded with chance 1 - share.</summary>
    public double Demand(double share) => Normal.InvCDF(
        DemandMean, DemandSd, double.Lerp(Normal.CDF(DemandMean, DemandSd, 0), Normal.CDF(DemandMean, DemandSd, DemandMax), share));

    /// <summary>Returns one period's cost at a pair, which is a state and then an order, and writes the next state.</summary>
    public double Period(ReadOnlySpan<double> pair, double demand, Span<double> next)
    {
        double stock = pair[0], fresher = 0;
        for (int i = 1; i < Lifetime; i++)
        {
            stock += pair[i];
            fresher += i >= 2 ? pair[i] : 0;
        }

        double beyondOldest = Math.Max(demand - pair[0], 0);
        pair[1..].CopyTo(next);
        next[0] = Math.Max(pair[1] - beyondOldest, -MaxBacklog - fresher);
        return (Math.Pow(Discount, LeadTime) * Purchase * pair[^1])
            + (Holding * Math.Max(stock - pair[0] - beyondOldest, 0))
            + (Backlog * Math.Max(demand - stock, 0))
            + (Disposal * Math.Max(pair[0] - demand, 0))
            + (LostSale * Math.Max(demand - stock - MaxBacklog, 0));
    }
}
