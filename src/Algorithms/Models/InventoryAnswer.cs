using System.Text.Json.Nodes;
using Sfls.Algorithms.Problems.Inventory;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Models;

/// <summary>The ordering policy that an answer to an inventory problem stands for. Any number of threads may share it.</summary>
internal sealed class InventoryAnswer
{
    public const string Kind = "inventory", AllPairs = "all";

    private InventoryAnswer(InventoryModel system, IOrderPolicy policy) => (System, Policy) = (system, policy);

    public InventoryModel System { get; }

    public IOrderPolicy Policy { get; }

    /// <summary>The entries of a state: the stock from the oldest on, and then the orders on their way.</summary>
    public string[] Columns => System.PairColumns[..^1];

    /// <summary>Whether stored settings say <c>pairs: all</c>, and not the name of a file that was read.</summary>
    public static bool CoversAllPairs(JsonObject problem) => Json.Text(problem["pairs"]) == AllPairs && problem[DataKeys.Hashes] is null;

    /// <summary>Null if x is not as long as an answer to this problem.</summary>
    public static InventoryAnswer? Of(JsonObject problem, double[] x)
    {
        InventoryModel system = new(problem);
        if (!CoversAllPairs(problem))
        {
            return x.Length == system.Bases.Length + 1 ? new(system, new GreedyPolicy(system, x)) : null;
        }

        RidgeLayout layout = new(system);
        return x.Length == layout.Dimension ? new(system, new RidgePolicy(new(layout, x))) : null;
    }

    /// <summary>Why the policy does not cover a state, or null if it does.</summary>
    public string? Objection(ReadOnlySpan<double> state)
    {
        for (int j = 0; j < state.Length; j++)
        {
            double least = j == 0 ? System.LeastOldest : 0;
            if (!(state[j] >= least && state[j] <= System.MaxOrder))
            {
                return $"{Columns[j]} is {Text.Number(state[j])}, outside the model's range of {Text.Number(least)} "
                    + $"to {Text.Number(System.MaxOrder)}.";
            }
        }
        return null;
    }

    public double Order(ReadOnlySpan<double> state)
    {
        double[] pair = [.. state, 0];
        Policy.Choose(pair);
        return pair[^1];
    }

    /// <summary>The order for each row of a table of states, as the rows are read.</summary>
    public IEnumerable<double> Orders(DataFile file, TableDialect dialect, List<string> notes, RowTags? tags = null) =>
        NumberTable.Select(file, dialect, Columns, notes, tags)
            .Select(row => Objection(row.Values) is { } objection ? throw row.Place.Error(objection) : Order(row.Values));
}
