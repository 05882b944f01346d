using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;

namespace Sfls.Sweeps.Experiments;

/// <summary>The budgets that trials climb. They are cumulative: a survivor goes on from its checkpoint.</summary>
/// <param name="Rungs">The short budgets of tuning, if any, and then the full budget as it was asked for.</param>
/// <param name="Factor">One in this many configurations goes from a short rung to the next.</param>
internal sealed record Schedule(IReadOnlyList<Budget> Rungs, double Factor)
{
    private const int MaxShortRungs = 10, DefaultShortRungs = 3;
    private const double DefaultFactor = 2;

    public static readonly Key[] StrategyKeys =
    [
        Key.Choice(
            "strategy", "paper: every point gets this budget. halving: only the survivors of shorter runs do.", "paper", "halving"),
        Key.Positive("factor", $"Halving keeps one point in this many, and multiplies its budget by it. Default: {DefaultFactor}.")
            with { Min = 1, Max = 100 },
        Key.Count(
            "rungs", $"Halving's short runs, the last of which gets this budget. Default: {DefaultShortRungs}.", 1, MaxShortRungs),
    ];

    public int FullRung => Rungs.Count - 1;

    public bool IsTuned => Rungs.Count > 1;

    public static Schedule Read(JsonObject? tuning, Budget full)
    {
        if (tuning is null)
        {
            return new([full], DefaultFactor);
        }

        JsonObject resolved = Section.Resolve(tuning, [.. BudgetKeys.All, .. StrategyKeys], "tuning");
        bool halving = Json.Text(resolved["strategy"]) == "halving";
        if (!halving && StrategyKeys.Skip(1).FirstOrDefault(key => resolved.ContainsKey(key.Name)) is { } unused)
        {
            throw InputException.At($"tuning.{unused.Name}", "only halving uses this key. Add 'strategy: halving', or remove it.");
        }

        var limits = Section.Of([.. BudgetKeys.All.Select(key => (key.Name, resolved[key.Name]?.DeepClone()))]);
        if (!limits.Any(limit => limit.Key != "gap"))
        {
            throw InputException.At("tuning", "give the short run a limit, such as 'passes: 20' or 'steps: 2000'.");
        }

        foreach ((string name, JsonNode? limit) in BudgetKeys.Write(full).Where(limit => limit.Key != "gap"))
        {
            if (Json.TryNumber(limits[name]) > Json.Number(limit))
            {
                throw InputException.At(
                    $"tuning.{name}",
                    $"must not be above budget.{name}, which is {Json.Text(limit)}: the budget includes the tuning.");
            }
        }

        Budget last = BudgetKeys.Read(limits, "tuning");
        double factor = Json.TryNumber(resolved["factor"]) ?? DefaultFactor;
        int rungs = halving ? (int)(Json.TryNumber(resolved["rungs"]) ?? DefaultShortRungs) : 1;
        return new([.. Enumerable.Range(1, rungs).Select(rung => Divide(last, Math.Pow(factor, rungs - rung))), full], factor);
    }

    public static Schedule FromJson(JsonNode json)
    {
        Budget[] rungs = [.. json["rungs"]!.AsArray().Select(rung => BudgetKeys.Read(rung!.AsObject()))];
        double factor = Json.Number(json["factor"]);
        return rungs.Length is >= 1 and <= MaxShortRungs + 1 && factor > 1
            ? new(rungs, factor)
            : throw InputException.At("tuning", "the plan's rungs or factor are out of range.");
    }

    public JsonObject ToJson() => new() { ["rungs"] = new JsonArray([.. Rungs.Select(BudgetKeys.Write)]), ["factor"] = Factor };

    /// <summary>A method's default budget, raised where tuning would otherwise outlast the full run.</summary>
    public Budget CoverTuning(Budget byDefault) => !IsTuned ? byDefault : byDefault with
    {
        Passes = Rungs[^2].Passes > byDefault.Passes ? Rungs[^2].Passes : byDefault.Passes,
        Steps = Rungs[^2].Steps > byDefault.Steps ? Rungs[^2].Steps : byDefault.Steps,
    };

    /// <summary>How many of a problem's configurations run a rung, if none is lost.</summary>
    public int Places(int rung, int configurations) =>
        IsTuned && rung == FullRung ? 1 : (int)Math.Ceiling(configurations / Math.Pow(Factor, rung));

    private static Budget Divide(Budget budget, double divisor) => budget with
    {
        Passes = budget.Passes / divisor,
        Seconds = budget.Seconds / divisor,
        Steps = budget.Steps is { } steps ? (long)Math.Ceiling(steps / divisor) : null,
        Outer = budget.Outer is { } outer ? (long)Math.Ceiling(outer / divisor) : null,
    };
}
