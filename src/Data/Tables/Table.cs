using System.Globalization;
using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Sources;

namespace Sfls.Data.Tables;

/// <summary>A table in any format, whose layout is known. Its rows can be walked any number of times.</summary>
internal sealed class Table
{
    private const double LargestWeight = 1e100;

    private readonly TableSource source;
    private readonly List<string> notes;
    private readonly Dictionary<string, int> places = new(Labels.Comparer);

    private Table(DataFile file, TableSource source, TableLayout layout, List<string> notes)
    {
        (File, this.source, Layout, this.notes) = (file, source, layout, notes);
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

    public static Table Open(DataFile file, TableRequest request)
    {
        TableSource source = TableSources.Open(file, request);
        return new(file, source, source.Layout, request.Notes);
    }

    /// <summary>The same rows, under other names or another decimal mark.</summary>
    public Table With(TableLayout layout) => new(File, source, layout, notes);

    /// <summary>The place of the column with this name, or -1.</summary>
    public int Find(string name) => places.GetValueOrDefault(Spelling.Tidy(name), -1);

    /// <summary>The place of the column with this name, or else at this position from 1, or -1.</summary>
    public int FindAnyway(string nameOrPosition) =>
        Find(nameOrPosition) is >= 0 and var column ? column
        : int.TryParse(nameOrPosition, CultureInfo.InvariantCulture, out int position) && position >= 1 && position <= Names.Length
            ? position - 1
            : -1;

    /// <summary>The column that a setting gives by its name, or else by its position from 1.</summary>
    public int Require(string nameOrPosition, string key) => FindAnyway(nameOrPosition) is >= 0 and var column
        ? column
        : throw File.Error(
            $"'{key}' names the column {Wording.Quote(nameOrPosition)}, and there is none. {DescribeColumns(nameOrPosition)}",
            $"problem.{key}");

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

    /// <summary>The rows of data, each with a cell for every column. The one reader is moved from row to row.</summary>
    public IEnumerable<CellReader> Rows()
    {
        bool noted = false;
        foreach (CellReader row in source.Rows())
        {
            yield return row;
            if (!noted && row.FirstError is var (place, cell))
            {
                noted = true;
                notes.AddOnce($"{place}: a spreadsheet's errors, such as {Wording.Quote(cell)} here, are read as missing values.");
            }
        }
    }

    /// <summary>The number in a cell, or null if it is missing.</summary>
    public double? Number(CellReader row, int column) => row.Read(column, Layout.Decimal, out double value) switch
    {
        CellKind.Number => value,
        CellKind.Missing => null,
        var kind => throw row.Error(CellNumbers.Complaint(row[column].ToString(), kind, Names[column])),
    };

    /// <summary>A cell as a category, a label or a group, in its canonical spelling, or null if it is missing.</summary>
    public string? Category(CellReader row, int column) => row.Read(column, Layout.Decimal, out double value) switch
    {
        CellKind.Number => Labels.Canonical(value),
        CellKind.Missing => null,
        _ => Labels.Canonical(row[column].ToString()),
    };

    /// <summary>A row's label, cut in two by the test if there is one, or null if it is missing.</summary>
    public string? Label(CellReader row, int column, ColumnTest? test) => Category(row, column) switch
    {
        null => null,
        var cell when test is null => cell,
        var cell when test.ComparesNumbers && ColumnTest.Number(cell) is null => throw row.Error(test.NotANumber(cell)),
        var cell => test.Cut(cell),
    };

    /// <summary>A row's weight, which is 1 where there is no such column.</summary>
    public double Weight(CellReader row, int? column) => column is not { } place ? 1 : Number(row, place) switch
    {
        >= 0 and <= LargestWeight and var weight => weight,
        null => throw row.Error($"the weight in column {Wording.Quote(Names[place])} is missing. Write 0 to leave the row out."),
        _ => throw row.Error($"the weight {Wording.Quote(row[place])} in column {Wording.Quote(Names[place])} is negative or too large."),
    };

    /// <summary>Tags each row as it passes.</summary>
    public IEnumerable<CellReader> Rows(RowTags? tags)
    {
        if (tags is null)
        {
            return Rows();
        }

        int[] kept = Array.ConvertAll(tags.Columns, name => FindAnyway(name) is >= 0 and var place
            ? place
            : throw File.Error($"there is no column {Wording.Quote(name)} to keep. {DescribeColumns(name)}"));
        return Rows().Select(row =>
        {
            ulong digest = 0;
            for (int column = 0; tags.WantsDigests && column < Names.Length; column++)
            {
                // Long ids differ in digits that a double has no room for.
                digest += RowTags.Digest(Names[column], IsLongInteger(row[column]) ? row[column].ToString() : Category(row, column));
            }

            tags.Add(Array.ConvertAll(kept, place => row.Text(place).ToString()), digest);
            return row;
        });
    }

    private static bool IsLongInteger(ReadOnlySpan<char> cell) => cell.Length > 15 && !cell.ContainsAnyExceptInRange('0', '9');
}
