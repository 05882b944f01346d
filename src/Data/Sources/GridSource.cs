using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Reading;
using Row = Sfls.Data.Sources.TableSample.Row;

namespace Sfls.Data.Sources;

/// <summary>A table whose layout has to be told from its cells: delimited text, or a sheet.</summary>
internal sealed class GridSource : TableSource
{
    private const int SampleBytes = 1 << 18;

    private readonly Func<int, GridReader> open;
    private readonly Heading heading;
    private readonly List<string> notes;
    private readonly HashSet<string> headerCells;

    /// <param name="sample">The first rows.</param>
    /// <param name="open">Gives a reader that starts below so many lines.</param>
    /// <param name="request">What is known of the table.</param>
    /// <param name="sheet">The sheet, if it is one.</param>
    public GridSource(TableSample sample, Func<int, GridReader> open, TableRequest request, string? sheet = null)
    {
        (this.open, notes) = (open, request.Notes);
        heading = HeadingFinder.Find(sample, request);
        headerCells = new(heading.Header?.Cells.Where(cell => cell != "" && !CellNumbers.LooksNumeric(cell)) ?? [], Labels.Comparer);
        DecimalMark mark = request.Dialect.Decimal ?? DetectMark(heading.Data, heading.Width);
        Layout = ColumnNames.Layout(sample.File, heading.Cells, new ColumnType[heading.Width], notes, heading.FirstLine) with
        {
            Delimiter = sample.Delimiter,

            // Semicolons usually come with decimal commas, so here 1.234 is as doubtful as 1,234.
            Decimal = mark == DecimalMark.Unknown && sample.Delimiter == ';' ? DecimalMark.Both : mark,
            Sheet = sheet,
            TitleLines = (int)heading.FirstLine - 1,
            HasHeader = heading.Header is not null,
        };
    }

    public override TableLayout Layout { get; }

    public static GridSource OfText(DataFile file, TableRequest request)
    {
        TableSample sample = TableSample.Split(file, TextBlocks.Sample(file, SampleBytes), request.Dialect.Delimiter);
        (char delimiter, bool singleQuotes) = (sample.Delimiter!.Value, sample.HasSingleQuotes);
        return new(sample, skipped => new DelimitedReader(file, delimiter, skipped, singleQuotes), request);
    }

    public override IEnumerable<CellReader> Rows()
    {
        using GridReader row = open(Layout.TitleLines);
        (long repeats, long firstRepeat) = (0, 0);
        while (row.MoveNext())
        {
            row.Check();
            if (row.Line <= heading.LastLine)
            {
                continue;
            }

            if (IsRepeat(row) && row.File.Rules.Depart())
            {
                firstRepeat = repeats++ == 0 ? row.Line : firstRepeat;
                continue;
            }

            if (row.Count < heading.Width || row.Extent > heading.Width)
            {
                throw row.Error($"the row has {Wording.Count(row.Count, "cell")}, but line {heading.FirstLine} has {heading.Width}.");
            }

            if (IsAnotherHeader(row) && row.File.Rules.Depart())
            {
                throw row.Error("the header comes again here, with its columns in another order. "
                    + "Give the files that were joined as separate parts, which are matched by name.");
            }

            yield return row;
        }

        if (repeats > 0)
        {
            notes.AddOnce(
                $"{row.File.Name}: skipped {Wording.Count(repeats, "row")} where the header comes again, from line {firstRepeat}.");
        }
    }

    /// <summary>Only columns of numbers have a say, so that a version or a list in some text does not.</summary>
    private static DecimalMark DetectMark(Row[] rows, int width)
    {
        DecimalMark mark = DecimalMark.Unknown;
        for (int column = 0; column < width; column++)
        {
            DecimalMark shown = DecimalMark.Unknown;
            int lead = 0;
            foreach (string cell in rows.Select(row => row.Cells[column]).Where(cell => !CellNumbers.IsMissing(cell)))
            {
                shown |= CellNumbers.Evidence(cell);
                lead += CellNumbers.LooksNumeric(cell) ? 1 : -1;
            }

            mark |= lead > 0 ? shown : DecimalMark.Unknown;
        }

        return mark;
    }

    private bool IsRepeat(GridReader row)
    {
        foreach (Row above in heading.Above)
        {
            int column = 0;
            while (above.Extent == row.Extent && column < row.Extent
                && row[column].Equals(above.Cells[column], StringComparison.OrdinalIgnoreCase))
            {
                column++;
            }

            if (column == row.Extent)
            {
                return true;
            }
        }

        return false;
    }

    private bool IsAnotherHeader(GridReader row)
    {
        if (headerCells.Count < 2 || headerCells.Count != row.Extent)
        {
            return false;
        }

        for (int column = 0; column < row.Extent; column++)
        {
            if (!headerCells.GetAlternateLookup<ReadOnlySpan<char>>().Contains(row[column]))
            {
                return false;
            }
        }

        return Enumerable.Range(0, row.Extent).Select(column => row[column].ToString()).Distinct(Labels.Comparer).Count() == row.Extent;
    }
}
