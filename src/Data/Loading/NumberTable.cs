using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Tables;

namespace Sfls.Data.Loading;

/// <summary>
/// A small table that holds only numbers, with the line of each row. Without a header, the names are "1", "2" and so on.
/// </summary>
internal sealed record NumberTable(string[] Names, double[][] Rows, long[] Lines)
{
    public static NumberTable Read(DataFile file)
    {
        var table = Table.Open(file, new(new(), Expected: [], Notes: []));
        List<double[]> rows = [];
        List<long> lines = [];
        foreach (CellReader row in table.Rows())
        {
            rows.Add([.. table.Names.Select((_, column) => Required(table, row, column))]);
            lines.Add(row.Line);
        }

        return rows.Count > 0
            ? new NumberTable(table.Names, [.. rows], [.. lines])
            : throw file.Error("the table has no rows below its header.");
    }

    /// <summary>Some columns of a table of any size, row by row. A table with no header must have just those, in order.</summary>
    public static IEnumerable<(double[] Values, RowPlace Place)> Select(
        DataFile file, TableDialect dialect, string[] names, List<string> notes, RowTags? tags)
    {
        var table = Table.Open(file, new(dialect, names, notes));
        int[] places = !table.Layout.HasHeader && table.Names[0] == "1" && table.Names.Length == names.Length
            ? [.. Enumerable.Range(0, names.Length)]
            : Array.ConvertAll(names, name => table.Find(name) is >= 0 and var place ? place : throw file.Error(
                $"the columns {Wording.List(names)} are needed, and there is no {Wording.Quote(name)}. {table.DescribeColumns()}"));
        foreach (CellReader row in table.Rows(tags))
        {
            yield return (Array.ConvertAll(places, place => Required(table, row, place)), row.Place);
        }
    }

    private static double Required(Table table, CellReader row, int column) =>
        table.Number(row, column)
            ?? throw row.Error($"the value in column {Wording.Quote(table.Names[column])} is missing.");
}
