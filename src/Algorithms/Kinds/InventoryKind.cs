using Sfls.Algorithms.Models;
using Sfls.Algorithms.Problems.Inventory;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Kinds;

/// <summary>The settings of the perishable inventory problem. The defaults are the paper's.</summary>
internal static class InventoryKind
{
    private const double Largest = 1e9;
    private const int MostCoefficients = 20_000_000;

    private static readonly Key[] Keys =
    [
        Amount("holding", "The cost of holding a unit for a period.", 2),
        Amount("disposal", "The cost of a unit that perishes.", 10),
        Amount("backlog", "The cost of owing a unit for a period.", 10),
        new("pairs", KeyType.CountOrFile, "The states and orders to constrain: all, a number to draw, or a CSV file of them.")
        {
            Choices = [InventoryAnswer.AllPairs],
            Default = 500,
            Min = 1,
            Max = 1_000_000,
        },
        Key.Count("lifetime", "The periods that a unit lasts.", 1, 50, 2),
        Key.Count("lead_time", "The periods that an order takes to arrive.", 1, 50, 2),
        Amount("purchase", "The cost of a unit ordered.", 20),
        Amount("lost_sale", "The cost of a sale lost beyond the largest backlog.", 100),
        Key.Positive("discount", "What a cost one period later is worth now.", 0.95) with { Max = 0.9999 },
        Amount("max_order", "The largest order.", 10) with { ExcludesMin = true },
        Amount("max_backlog", "The most that can be owed.", 10),
        Amount("initial_stock", "The oldest stock at the state whose value is bounded; all else there is 0.", 5) with { Min = -Largest },
        Amount("demand_mean", "The mean of the normal distribution of demand, before it is truncated.", 5),
        Amount("demand_sd", "Its standard deviation.", 2) with { ExcludesMin = true },
        Amount("demand_min", "The least demand.", 0),
        Amount("demand_max", "The greatest demand.", 10),
        Amount("max_intercept", "With sampled pairs: the upper limit on the value function's intercept.", 3000),
        Amount("max_weight", "With sampled pairs: the limit on the size of each basis function's weight.", 5),
        Key.Count("pair_seed", "Fixes the pairs that are drawn.", 0, Key.LargestCount, 0),
    ];

    public static ProblemKind Kind { get; } =
        new(InventoryAnswer.Kind, Keys, Build) { Findings = InventoryFindings.Of, Plot = InventoryFindings.OrdersAgainstStock };

    private static Key Amount(string name, string help, double byDefault) =>
        new(name, KeyType.Number, help) { Default = byDefault, Min = 0, Max = Largest };

    private static Problem Build(ProblemSpec spec, ProblemInputs inputs) => InventoryAnswer.CoversAllPairs(spec.Json)
        ? new AllPairsProblem(new(new(spec.Settings)))
        : inputs.Shared(spec, Keys, () => BuildSampled(spec, inputs), problem => problem.Bytes);

    private static InventoryProblem BuildSampled(ProblemSpec spec, ProblemInputs inputs)
    {
        InventoryModel model = new(spec.Settings);
        double[][]? read = inputs.File(spec, "pairs") is { } file ? ReadPairs(file, model) : null;
        int count = read?.Length ?? (int)Json.Number(spec.Settings["pairs"]);
        if ((long)count * model.Bases.Length > MostCoefficients)
        {
            throw InputException.At(
                "problem.pairs", $"with {model.Bases.Length} basis functions, the limit is {MostCoefficients / model.Bases.Length} pairs.");
        }
        double[] reach = [.. Enumerable.Repeat(Json.Number(spec.Settings["max_weight"]), model.Bases.Length)];
        return new(
            model,
            read ?? DrawPairs(count, model, new((long)Json.Number(spec.Settings["pair_seed"]), -1)),
            Domain.Box([0, .. reach.Select(limit => -limit)], [Json.Number(spec.Settings["max_intercept"]), .. reach]));
    }

    private static double Least(InventoryModel model, int column) => column == 0 ? model.LowestStock : 0;

    private static double[][] DrawPairs(int count, InventoryModel model, RandomSource random) =>
        [.. Enumerable.Range(0, count).Select(_ =>
            Enumerable.Range(0, model.StateSize + 1)
                .Select(j => double.Lerp(Least(model, j), model.MaxOrder, random.NextDouble())).ToArray())];

    private static double[][] ReadPairs(DataFile file, InventoryModel model)
    {
        (string[] names, double[][] rows, long[] lines) = NumberTable.Read(file);
        string[] wanted = model.PairColumns;
        int[] places =
            Array.ConvertAll(wanted, column => Array.FindIndex(names, name => name.Equals(column, StringComparison.OrdinalIgnoreCase)));
        if (places.Contains(-1) || names.Length != wanted.Length || rows.Length == 0)
        {
            throw new InputException(
                $"{file.Name}: this lifetime and lead time need rows under the columns {string.Join(", ", wanted)}, but the file has "
                + $"{rows.Length} rows under {string.Join(", ", names)}.");
        }
        return [.. rows.Select((row, r) => places.Select((place, j) => row[place] >= Least(model, j) && row[place] <= model.MaxOrder
            ? row[place]
            : throw new InputException(
                $"{file.Name}, line {lines[r]}: {wanted[j]} is {Text.Number(row[place])}, "
                    + $"outside {Text.Number(Least(model, j))} to {Text.Number(model.MaxOrder)}."))
            .ToArray())];
    }
}
