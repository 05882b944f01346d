using Sfls.Common;
using Sfls.Data.Tables;

namespace Sfls.Data.Loading;

/// <summary>
/// A small table that holds only numbers, with the line of each row. Without a header, the names are "1", "2" and so on.
/// </summary>
internal sealed record NumberTable(string[] Names, double[][] Rows, long[] Lines)
{
    public static NumberTable Read(DataFile file)
    {
        var table = new Table(file, TableLayout.Detect(file, new TableDialect(), expected: [], notes: []));
        List<double[]> rows = [];
        List<long> lines = [];
        foreach (CellReader row in table.Rows())
        {
            rows.Add([.. table.Names.Select((name, column) =>
                table.Number(row, column) ?? throw file.Error(row.Line, $"the value in column {Wording.Quote(name)} is missing."))]);
            lines.Add(row.Line);
        }

        return rows.Count > 0
            ? new NumberTable(table.Names, [.. rows], [.. lines])
            : throw file.Error("the table has no rows below its header.");
    }
}
