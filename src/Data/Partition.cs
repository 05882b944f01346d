using System.Runtime.CompilerServices;
using Sfls.Common;

namespace Sfls.Data;

/// <summary>Rows sorted into groups.</summary>
/// <param name="Names">Each group, as a rule would write it. All rows together have an empty name.</param>
/// <param name="GroupOf">Each row's group, or -1 for none.</param>
internal sealed record Partition(string[] Names, int[] GroupOf)
{
    /// <summary>A row that lacks a value is in no group, unless its other values settle the matter.</summary>
    /// <param name="parts">Tests that a row must pass, and bare columns whose values make the groups.</param>
    /// <param name="rows">The rows.</param>
    /// <param name="compared">Whether groups are compared, so that conditions alone set their rows against the rest.</param>
    public static Partition Of(ColumnTest[] parts, Examples rows, bool compared)
    {
        ColumnTest[] bare = Array.FindAll(parts, part => part.IsBare);
        bool withRest = compared && bare.Length == 0;
        int[] groupOf = Filter(Array.FindAll(parts, part => !part.IsBare), rows, rest: withRest ? 1 : -1);
        if (bare.Length == 0)
        {
            string name = string.Join(" & ", parts.AsEnumerable());
            string rest = parts is [var only] ? only.Opposite().ToString() : $"not ({name})";
            return new(withRest ? [name, rest] : [name], groupOf);
        }
        int[] firstRows = [];
        foreach (ColumnTest part in bare)
        {
            int[] valueOf = ColumnOf(part, rows).ValueOf;
            firstRows = Split(groupOf, valueOf, dropsNegative: true);
            int most = compared ? DataLimits.ComparedGroups : DataLimits.Classes;
            if (firstRows.Length > most)
            {
                throw part.Error($"this makes {Wording.Whole(firstRows.Length)} groups, and the limit is {Wording.Whole(most)}. "
                    + $"Use a condition, such as {part}=VALUE or {part}>=NUMBER.");
            }
        }
        return new(Array.ConvertAll(firstRows, row => NameAt(parts, rows, row)), groupOf);
    }

    public static KeptColumn ColumnOf(ColumnTest part, Examples rows) =>
        part.IsOnLabel ? new(rows.Classes, rows.ClassOf) : rows.Kept[part.Column];

    /// <summary>Splits groups by a value, renumbers them in order of group and then value, and gives the first row of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Split(int[] groupOf, int[] valueOf, bool dropsNegative)
    {
        Dictionary<long, int> idOf = [];
        List<int> firstRows = [];
        for (int row = 0; row < groupOf.Length; row++)
        {
            if (dropsNegative && (groupOf[row] < 0 || valueOf[row] < 0))
            {
                groupOf[row] = -1;
                continue;
            }
            long pair = ((long)groupOf[row] << 32) + valueOf[row];
            if (!idOf.TryGetValue(pair, out groupOf[row]))
            {
                groupOf[row] = idOf[pair] = firstRows.Count;
                firstRows.Add(row);
            }
        }
        int[] order = [.. idOf.OrderBy(entry => entry.Key).Select(entry => entry.Value)], rank = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
        {
            rank[order[place]] = place;
        }
        for (int row = 0; row < groupOf.Length; row++)
        {
            groupOf[row] = groupOf[row] < 0 ? -1 : rank[groupOf[row]];
        }
        return Array.ConvertAll(order, id => firstRows[id]);
    }

    /// <summary>0 for a row that passes every test, <paramref name="rest"/> for one that fails any, and otherwise -1.</summary>
    private static int[] Filter(ColumnTest[] tests, Examples rows, int rest)
    {
        int[] groupOf = new int[rows.Rows.Count];
        foreach (ColumnTest test in tests)
        {
            KeptColumn column = ColumnOf(test, rows);
            bool[] accepted = Array.ConvertAll(column.Values, test.Accepts);
            for (int row = 0; row < groupOf.Length; row++)
            {
                int value = column.ValueOf[row];
                if (value >= 0 && !accepted[value])
                {
                    groupOf[row] = rest;
                }
                else if (value < 0 && groupOf[row] == 0)
                {
                    groupOf[row] = -1;
                }
            }
        }
        return groupOf;
    }

    private static string NameAt(ColumnTest[] parts, Examples rows, int row)
    {
        // Where a column has a test and is bare too, as in "label!=4 & label", its value says all.
        IEnumerable<ColumnTest> shown = parts.Where(part =>
            part.IsBare || !parts.Any(other => other.IsBare && Labels.Comparer.Equals(other.Column, part.Column)));
        return string.Join(" & ", shown.Select(part =>
        {
            KeptColumn column = ColumnOf(part, rows);
            return part.IsBare ? part with { Sign = "=", Values = [column.Values[column.ValueOf[row]]] } : part;
        }));
    }
}
