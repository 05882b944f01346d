using Sfls.Common;
using Sfls.Data.Reading;

namespace Sfls.Data.Tables;

/// <summary>A delimited file whose layout is known. Its rows can be walked any number of times, in bounded memory.</summary>
internal sealed class Table
{
    private readonly Dictionary<string, int> places = new(Labels.Comparer);

    public Table(DataFile file, TableLayout layout)
    {
        File = file;
        Layout = layout;
        for (int column = 0; column < Names.Length; column++)
        {
            if (!places.TryAdd(Names[column], column))
            {
                throw file.Error(layout.TitleLines + 1,
                    $"columns {places[Names[column]] + 1} and {column + 1} are both called {Wording.Quote(Names[column])}. Rename one.");
            }
        }
    }

    public DataFile File { get; }

    public TableLayout Layout { get; }

    public string[] Names => Layout.Names;

    /// <summary>The place of the column with this name, or -1.</summary>
    public int Find(string name) => places.GetValueOrDefault(Spelling.Tidy(name), -1);

    /// <summary>The column that a setting gives by its name, or else by its position from 1.</summary>
    public int Require(string nameOrPosition, string key)
    {
        int column = Find(nameOrPosition);
        if (column >= 0)
        {
            return column;
        }

        if (int.TryParse(nameOrPosition, out int position) && position >= 1 && position <= Names.Length)
        {
            return position - 1;
        }

        throw File.Error(
            $"'{key}' names the column {Wording.Quote(nameOrPosition)}, and there is none. {DescribeColumns(nameOrPosition)}",
            $"problem.{key}");
    }

    public string DescribeColumns(string? wanted = null)
    {
        if (!Layout.HasHeader && Names[0] == "1")
        {
            return $"No header was found: give a position from 1 to {Names.Length}, name the columns with 'columns', "
                + "or set 'header' to true.";
        }

        string? nearest = wanted is null ? null : Text.Nearest(wanted, Names);
        return nearest is null ? $"The columns are {Wording.List(Names)}." : $"Did you mean {Wording.Quote(nearest)}?";
    }

    /// <summary>The rows below the header, each with a cell for every column. The one reader is moved from row to row.</summary>
    public IEnumerable<CellReader> Rows()
    {
        using var blocks = new TextBlocks(File);
        using var row = new CellReader(File, BlockTextReader.Lines(blocks), Layout.Delimiter, Layout.TitleLines);
        for (bool header = Layout.HasHeader; row.MoveNext(); header = false)
        {
            row.CheckQuotes();
            if (row.Count < Names.Length || row.Extent > Names.Length)
            {
                throw File.Error(
                    row.Line, $"the row has {Wording.Count(row.Count, "cell")}, but line {Layout.TitleLines + 1} has {Names.Length}.");
            }

            if (!header)
            {
                yield return row;
            }
        }
    }

    /// <summary>The number in a cell, or null if it is missing.</summary>
    public double? Number(CellReader row, int column) => CellNumbers.Read(row[column], Layout.Decimal, out double value) switch
    {
        CellKind.Number => value,
        CellKind.Missing => null,
        var kind => throw File.Error(row.Line, CellNumbers.Complaint(row[column].ToString(), kind, Names[column])),
    };

    /// <summary>A cell as a category, a label or a group, in its canonical spelling, or null if it is missing.</summary>
    public string? Category(CellReader row, int column) => CellNumbers.Read(row[column], Layout.Decimal, out double value) switch
    {
        CellKind.Number => Labels.Canonical(value),
        CellKind.Missing => null,
        _ => Labels.Canonical(row[column].ToString()),
    };
}
