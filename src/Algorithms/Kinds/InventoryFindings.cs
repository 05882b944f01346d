using System.Text.Json.Nodes;
using Sfls.Algorithms.Models;
using Sfls.Algorithms.Problems.Inventory;
using Sfls.Common;
using static Sfls.Common.Text;

namespace Sfls.Algorithms.Kinds;

/// <summary>What an answer to the inventory problem means: its policy's cost, its bound, and how far that bound can be trusted.</summary>
internal static class InventoryFindings
{
    private const int PlotSteps = 80;

    /// <summary>A weight this near its limit, as a share of the limit, is held by it.</summary>
    private const double NearLimit = 0.99;

    public static Findings? Of(ProblemSpec spec, RunResult result)
    {
        if (!result.Feasible || InventoryAnswer.Of(spec.Json, result.Point) is not { } answer)
        {
            return null;
        }

        // Costs are never negative, so neither is a useful bound; adding zero turns -0 into 0.
        bool proved = InventoryAnswer.CoversAllPairs(spec.Json);
        double bound = (proved ? Math.Max(-result.Objective, 0) : -result.Objective) + 0.0;
        PolicyCost cost = answer.Policy.Simulate();
        JsonObject fields = new()
        {
            ["value_bound"] = Json.Finite(bound),
            ["bound_proved"] = proved,
            ["policy_cost"] = new JsonObject
            {
                ["mean"] = Json.Finite(cost.Mean),
                ["low"] = Json.Finite(cost.Low),
                ["high"] = Json.Finite(cost.High),
                ["runs"] = cost.Runs,
            },
        };
        string costs = $"The policy costs {Number(cost.Mean)} (95% interval {Number(cost.Low)} to {Number(cost.High)}, "
            + $"from {Number(cost.Runs)} simulated runs).";
        return new(fields, [costs, .. proved ? Proved(bound, cost) : Sampled(spec.Settings, result.Point, bound, cost)]) { Leads = true };
    }

    public static Plot? OrdersAgainstStock(JsonObject problem, double[] x)
    {
        if (InventoryAnswer.Of(problem, x) is not { } answer)
        {
            return null;
        }

        InventoryModel system = answer.System;
        double usual = Math.Min(system.Demand.Mean, system.MaxOrder);
        double most = Math.Min(system.MaxOrder, 3 * system.Demand.Mean) * system.Lifetime;
        double[] stocks = [.. Enumerable.Range(0, PlotSteps + 1).Select(k => double.Lerp(system.LowestStock, most, (double)k / PlotSteps))];
        double[] pending = system.StateSize == system.Lifetime ? [0] : [0, usual, Math.Min(2 * usual, system.MaxOrder)];
        return new(
            "The order against the stock, with the stock spread evenly over its ages", "stock (below 0: owed)", "order",
            [.. pending.Distinct().Select(amount => (
                amount == 0 ? "nothing on its way" : $"{Number(Math.Round(amount, 2))} on its way for each period",
                Array.ConvertAll(stocks, stock => (stock, answer.Order(EvenState(system, stock, amount))))))]);
    }

    private static double[] EvenState(InventoryModel system, double stock, double pending) =>
    [
        .. Enumerable.Range(0, system.Lifetime).Select(age => stock >= 0 ? stock / system.Lifetime : age == 0 ? stock : 0),
        .. Enumerable.Repeat(pending, system.StateSize - system.Lifetime),
    ];

    private static string[] Proved(double bound, PolicyCost cost) =>
    [
        $"Value bound {Number(bound)}: no policy costs less. This is proved over every state and order.",
        bound > 0
            ? $"The gap is {Percent(Math.Max((cost.Mean / bound) - 1, 0))}: the policy is at most that far above the least cost."
            : $"The gap is {Number(cost.Mean)}.",
    ];

    private static IEnumerable<string> Sampled(JsonObject settings, double[] x, double bound, PolicyCost cost)
    {
        yield return $"Value bound {Number(bound)}: an estimate, not a proof, since only the sampled pairs were checked.";
        if (bound > cost.Mean)
        {
            yield return "The bound is above the policy's own cost, so it is wrong: these pairs leave out constraints that matter. "
                + "Use more pairs.";
        }
        else if (bound > 0)
        {
            yield return $"The gap is {Percent((cost.Mean / bound) - 1)}.";
        }

        double mostWeight = Json.Number(settings["max_weight"]), mostIntercept = Json.Number(settings["max_intercept"]);
        if (x.Skip(1).Count(weight => Math.Abs(weight) >= NearLimit * mostWeight) is > 0 and var held)
        {
            yield return $"The box holds {Number(held)} of the {Number(x.Length - 1)} weights at its limit. "
                + $"Raise max_weight from {Number(mostWeight)}.";
        }

        if (x[0] >= NearLimit * mostIntercept)
        {
            yield return $"The box holds the intercept at its limit. Raise max_intercept from {Number(mostIntercept)}.";
        }

        yield return "For a proved bound and a better policy, set 'pairs: all' (--pairs all).";
    }
}
