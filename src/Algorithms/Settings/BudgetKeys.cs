using System.Text.Json.Nodes;
using Sfls.Common;

using Limit = Sfls.Common.Setting<Sfls.Algorithms.Budget>;

namespace Sfls.Algorithms.Settings;

/// <summary>The <c>budget</c> section: the one list of its keys, each tied to its place in <see cref="Budget"/>.</summary>
internal static class BudgetKeys
{
    public static readonly KeyTable<Budget> Table = new(
        new(),
        Limit.Number(
            Key.Positive("passes", "Passes over the data."),
            budget => budget.Passes, (budget, value) => budget with { Passes = value }),
        Limit.Number(
            Key.Count("steps", "Steps of the method.", 0, Key.LargestCount),
            budget => budget.Steps, (budget, value) => budget with { Steps = (long)value }),
        Limit.Number(
            Key.Count("outer", "Outer iterations.", 0, Key.LargestCount),
            budget => budget.Outer, (budget, value) => budget with { Outer = (long)value }),
        Limit.Number(
            Key.Positive("seconds", "Seconds of solving and checking."),
            budget => budget.Seconds, (budget, value) => budget with { Seconds = value }),
        Limit.Number(
            Key.Positive("gap", "Stop once the answer is proved this close to the optimum: 0.01 is 1%.") with { ExcludesMin = false },
            budget => budget.Gap, (budget, value) => budget with { Gap = value }));

    public static Key[] All => Table.Keys;

    public static Budget Read(JsonObject given, string section = "budget") => Table.Read(given, section);

    public static JsonObject Write(Budget budget) => Table.Write(budget);
}
