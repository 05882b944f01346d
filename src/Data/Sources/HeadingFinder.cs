using Sfls.Common;
using Sfls.Data.Cells;
using Row = Sfls.Data.Sources.TableSample.Row;

namespace Sfls.Data.Sources;

/// <summary>Tells a grid's titles and headers from its data, by its first rows.</summary>
internal sealed class HeadingFinder
{
    private const int MostTitleRows = 30;
    private const int MostHeaderRows = 4;

    private readonly TableSample sample;
    private readonly TableRequest request;
    private readonly List<Row> rows;
    private readonly int extent;

    private HeadingFinder(TableSample sample, TableRequest request)
    {
        (this.sample, this.request, rows) = (sample, request, sample.Rows);
        extent = rows.Count > 0
            ? rows.Where(row => row.Cells.Length == sample.UsualCount).Max(row => row.Extent)
            : throw sample.File.Error("the file has no rows.");
    }

    private ReadingRules Rules => sample.File.Rules;

    public static Heading Find(TableSample sample, TableRequest request) => new HeadingFinder(sample, request).Find();

    private Heading Find()
    {
        bool mayHaveHeader = request.Dialect.Header != false;
        int named = mayHaveHeader ? FindNamed() : -1;
        int top = named >= 0 ? named : rows.SkipLast(1).Take(MostTitleRows).TakeWhile(IsTitle).Count();
        if (rows[top].Cells.Length > DataLimits.Columns)
        {
            throw sample.File.Error(rows[top].Line, DataLimits.TooManyColumns);
        }

        int oneShort = named < 0 && top > 0 && rows[top].Cells.Length == sample.UsualCount ? top - 1 : top;
        if (mayHaveHeader && HasRowNames(oneShort, isNamed: named >= 0) && Rules.Depart())
        {
            Note("the header is one cell short, so the first cell of each row is taken as the row's name.");
            return Headed(oneShort, oneShort + 1, ["", .. rows[oneShort].Cells]);
        }

        Row first = rows[top];
        int width = Math.Min(first.Cells.Length, Math.Max(extent, first.Extent));
        if (!(request.Dialect.Header ?? (named >= 0 || IsHeader(top, width))))
        {
            NoteTitles(top);
            return new(null, [.. Enumerable.Repeat("", width)], first.Line, [.. rows.Take(top)], Below(top - 1, width));
        }

        int end = top + 1;
        while (end < Math.Min(rows.Count, top + MostHeaderRows) && rows[end].Cells.Length >= width && rows[end].Extent <= width
            && !rows[end].IsLike(first) && HeaderSigns.IsFurtherHeader(rows[end], Data(end, width), width, end - top) && Rules.Depart())
        {
            end++;
        }

        // Of several rows of names, the last of the plainest stands nearest to its data.
        int header = named >= 0 || end == top + 1
            ? top
            : Enumerable.Range(top, end - top).Reverse().MaxBy(row => HeaderSigns.Plainness(rows[row]));
        return Headed(header, end, rows[header].Cells[..width]);
    }

    private Heading Headed(int header, int end, string[] cells)
    {
        NoteTitles(header);
        if (end > header + 1)
        {
            Note($"skipped {Wording.Count(end - header - 1, "row")} of further names or units below the header, "
                + $"from {Wording.Quote(Array.Find(rows[header + 1].Cells, cell => cell != ""))} on line {rows[header + 1].Line}.");
        }

        Row[] data = Rules.Version == ReadingRules.First ? Below(end - 1, cells.Length) : Data(end - 1, cells.Length);
        return new(rows[header], cells, rows[header].Line, [.. rows.Take(end)], data);
    }

    private void NoteTitles(int count)
    {
        if (count > 0)
        {
            Note($"skipped {Wording.Count(count, "title row")} above the table, from {Wording.Quote(rows[0].Cells[0])}.");
        }
    }

    private void Note(string remark) => request.Notes.Add($"{sample.File.Name}: {remark}");

    private Row[] Below(int row, int width) => [.. rows.Skip(row + 1).Where(below => below.Cells.Length >= width)];

    /// <summary>The rows below one, less those that repeat it or any above it.</summary>
    private Row[] Data(int row, int width)
    {
        List<Row> above = rows.GetRange(0, row + 1);
        return Array.FindAll(Below(row, width), below => !above.Exists(below.IsLike));
    }

    private int FindNamed()
    {
        var names = new HashSet<string>(request.Expected.Where(name => !CellNumbers.LooksNumeric(name)), Labels.Comparer);
        int named = rows.FindIndex(0, Math.Min(rows.Count, MostTitleRows), row => 2 * row.Extent > sample.UsualCount
            && 2 * row.Cells.Select(Spelling.Tidy).Distinct(Labels.Comparer).Count(names.Contains) > names.Count);
        bool hasSameNumbers = named < 0 && request.ExpectsHeader && request.Expected.Length > 1
            && !request.Expected.Except(rows[0].Cells, Labels.Comparer).Any();
        return hasSameNumbers && Rules.Depart() ? 0 : named;
    }

    private bool IsTitle(Row row)
    {
        int filled = row.Cells.Count(cell => cell != "");
        int numbers = row.Cells.Count(cell => CellNumbers.LooksNumeric(cell));
        if (row.Cells.Length == sample.UsualCount || row.Extent == extent)
        {
            // A spreadsheet pads its titles with empty cells.
            return numbers == 0 && filled <= 2 && 2 * filled <= extent;
        }

        // Anything else that is full of numbers is a damaged row, and must be refused rather than skipped.
        return numbers == 0 || row.Cells[0].StartsWith('#') || (2 * filled <= extent && !CellNumbers.LooksNumeric(row.Cells[0]))
            || (sample.Delimiter == ' ' && 3 * numbers <= filled && !HeaderSigns.Recurs(row, 0, rows));
    }

    /// <summary>R writes no name over its row names, which all differ. They are whole numbers or words.</summary>
    private bool HasRowNames(int header, bool isNamed)
    {
        Row row = rows[header];
        if (row.Cells.Length != extent - 1 || row.Extent != extent - 1 || sample.UsualCount != extent || header + 1 == rows.Count
            || rows[header + 1].Cells.Length != extent || row.Cells[0].StartsWith('#'))
        {
            return false;
        }

        string[] names = [.. rows.Skip(header + 1).TakeWhile(below => !below.IsLike(row)).Select(below => below.Cells[0])];
        return names.Distinct().Count() == names.Length && !Array.Exists(names, name => name == "")
            && 2 * names.Count(name => CellNumbers.Evidence(name) != DecimalMark.Unknown) <= names.Length
            && (isNamed || (extent > 2 && !Array.Exists(row.Cells, cell => CellNumbers.LooksNumeric(cell))
                && !HeaderSigns.AreNames(rows[header + 1], Below(header + 1, extent), extent)));
    }

    private bool IsHeader(int top, int width)
    {
        if (HeaderSigns.AreNames(rows[top], Below(top, width), width))
        {
            return true;
        }

        Row[] data = Data(top, width);
        if (data.Length > 1 && HeaderSigns.AreNames(rows[top], data, width))
        {
            return Rules.Depart();
        }

        if (!HeaderSigns.AreNumberedNames(rows[top], data, width) || !Rules.Depart())
        {
            return false;
        }

        Note($"line {rows[top].Line} is taken as a header of numbers: {Wording.List(rows[top].Cells[..width])}. "
            + "A number in a setting means such a name before it means a position. If the line is data, set 'header' to false.");
        return true;
    }
}
