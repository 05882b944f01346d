using System.Runtime.CompilerServices;
using Sfls.Algorithms.Rules;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Classification;

/// <summary>
/// Rows sorted by the groups that the rates name, whatever their labels. Given the true chances, the best decisions under limits on
/// rates are a threshold for each of these.
/// </summary>
/// <param name="Count">How many strata there are.</param>
/// <param name="Of">Each fitted row's stratum.</param>
/// <param name="Levers">The features that move a group's threshold and nothing else.</param>
/// <param name="AreComplete">Whether every group has a threshold of its own. If not, the model must bend to meet the rules.</param>
internal sealed record Strata(int Count, int[] Of, int[] Levers, bool AreComplete)
{
    private const int Most = 128;

    public static Strata For(RuleSet ruleSet, Examples examples, int[] fitted, Ridge ridge)
    {
        bool crossed = ruleSet.Rates.Any(rate => rate.Rows.Where(part => !part.IsOnLabel).DistinctBy(part => part.Column).Count() > 1);
        Strata strata = new(1, new int[fitted.Length], [], !crossed && !ruleSet.CountsChurn);
        foreach (Condition part in ruleSet.Conditions.Where(part => !part.IsOnLabel).DistinctBy(part => part.Column))
        {
            KeptColumn column = Partition.ColumnOf(part, examples);
            int[] valueOf = Array.ConvertAll(fitted, row => column.ValueOf[row]), finer = [.. strata.Of];
            int count = Partition.Split(finer, valueOf, dropsNegative: false).Length;
            int[] levers = count > Most ? [] : Array.FindAll(Indicators(examples.Rows, fitted, valueOf, ridge), f => ridge.IsShrunk[f]);
            strata = count <= Most && levers.Length >= valueOf.Distinct().Count() - 1
                ? new(count, finer, [.. strata.Levers.Union(levers)], strata.AreComplete)
                : strata with { AreComplete = false };
        }
        return strata;
    }

    /// <summary>The features that are the same in all rows that share a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Indicators(SparseRows data, int[] fitted, int[] valueOf, Ridge ridge)
    {
        Dictionary<int, int> firstRowOf = [];
        int[] matches = new int[data.Width], expected = new int[data.Width];
        for (int r = 0; r < fitted.Length; r++)
        {
            int row = fitted[r], first = firstRowOf.TryAdd(valueOf[r], row) ? row : firstRowOf[valueOf[r]];
            for (int model = data.Start[first], entry = data.Start[row]; model < data.Start[first + 1]; model++)
            {
                int feature = data.Index[model];
                while (entry < data.Start[row + 1] && data.Index[entry] < feature)
                {
                    entry++;
                }
                expected[feature]++;
                bool same = entry < data.Start[row + 1] && data.Index[entry] == feature && data.ValueAt(entry) == data.ValueAt(model);
                matches[feature] += same ? 1 : 0;
            }
        }
        return [.. Enumerable.Range(0, data.Width)
            .Where(f => matches[f] > 0 && matches[f] == expected[f] && matches[f] == ridge.Counts[f])];
    }
}
