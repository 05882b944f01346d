using Sfls.Common;
using Sfls.Data.Reading;
using Row = Sfls.Data.Tables.TableSample.Row;

namespace Sfls.Data.Tables;

/// <summary>How one file writes its table.</summary>
/// <param name="Delimiter">What separates cells; a space stands for any run of spaces and tabs.</param>
/// <param name="Decimal">The decimal mark.</param>
/// <param name="TitleLines">How many lines stand above the header, or above the first row.</param>
/// <param name="HasHeader">Whether the first row names the columns.</param>
/// <param name="Names">The columns' names. One that has none is called by its position, from 1.</param>
internal sealed record TableLayout(char Delimiter, DecimalMark Decimal, int TitleLines, bool HasHeader, string[] Names)
{
    private const int SampleBytes = 1 << 18;
    private const int MostTitleRows = 30;

    /// <summary>Tells the layout from the top of the file.</summary>
    /// <param name="file">The table.</param>
    /// <param name="dialect">What is known already.</param>
    /// <param name="expected">Names that a header is likely to have.</param>
    /// <param name="notes">Receives what the user should know.</param>
    public static TableLayout Detect(DataFile file, TableDialect dialect, string[] expected, List<string> notes)
    {
        TableSample sample = TableSample.Split(file, TextBlocks.Sample(file, SampleBytes), dialect.Delimiter);
        if (sample.Rows.Count == 0)
        {
            throw file.Error("the file has no rows.");
        }

        int extent = sample.Rows.Where(row => row.Cells.Length == sample.UsualCount).Max(row => row.Extent);
        int named = dialect.Header == false ? -1 : FindHeader(sample, expected);
        int top = named >= 0
            ? named
            : sample.Rows.SkipLast(1).Take(MostTitleRows).TakeWhile(row => IsTitle(row, sample, extent)).Count();
        Row first = sample.Rows[top];
        int width = Math.Min(first.Cells.Length, Math.Max(extent, first.Extent));
        if (first.Cells.Length > DataLimits.Columns)
        {
            throw file.Error(
                first.Line, $"there are more than {Wording.Whole(DataLimits.Columns)} columns, which is the limit for a table.");
        }

        if (top > 0)
        {
            notes.Add(
                $"{file.Name}: skipped {Wording.Count(top, "title row")} above the table, from {Wording.Quote(sample.Rows[0].Cells[0])}.");
        }

        Row[] below = [.. sample.Rows.Skip(top + 1).Where(row => row.Cells.Length >= width)];
        bool hasHeader = dialect.Header ?? (named >= 0 || IsHeader(first, below, width));
        string[] names =
            [.. Enumerable.Range(0, width).Select(c => hasHeader && first.Cells[c] != "" ? Spelling.Tidy(first.Cells[c]) : $"{c + 1}")];
        DecimalMark mark = dialect.Decimal ?? DetectMark(hasHeader ? below : [first, .. below], width);
        if (mark == DecimalMark.Unknown && sample.Delimiter == ';')
        {
            // Semicolons usually come with decimal commas, so here 1.234 is as doubtful as 1,234.
            mark = DecimalMark.Both;
        }

        return new TableLayout(sample.Delimiter, mark, (int)first.Line - 1, hasHeader, names);
    }

    private static int FindHeader(TableSample sample, string[] expected)
    {
        var names = new HashSet<string>(expected.Where(name => !CellNumbers.LooksNumeric(name)), Labels.Comparer);
        return sample.Rows.FindIndex(0, Math.Min(sample.Rows.Count, MostTitleRows), row =>
            2 * row.Extent > sample.UsualCount
                && 2 * row.Cells.Select(Spelling.Tidy).Distinct(Labels.Comparer).Count(names.Contains) > names.Count);
    }

    private static bool IsTitle(Row row, TableSample sample, int extent)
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
            || (sample.Delimiter == ' ' && 3 * numbers <= filled && !Recurs(row, 0, sample.Rows));
    }

    private static bool IsHeader(Row first, Row[] below, int width)
    {
        int words = 0, numbers = 0;
        for (int column = 0; column < width; column++)
        {
            string[] cells = [.. below.Take(100).Select(row => row.Cells[column]).Where(cell => !CellNumbers.IsMissing(cell))];
            if (CellNumbers.LooksNumeric(first.Cells[column]))
            {
                numbers++;
            }
            else if (!CellNumbers.IsMissing(first.Cells[column])
                && 2 * cells.Count(cell => CellNumbers.LooksNumeric(cell)) > cells.Length)
            {
                words++;
            }
        }

        // Words above columns of numbers are names. Where all is text, names are words that do not come again.
        return words + numbers > 0
            ? words > 0 && words >= numbers
            : !Enumerable.Range(0, width).Any(column => Recurs(first, column, below));
    }

    private static bool Recurs(Row row, int column, IEnumerable<Row> rows) => row.Cells[column] != ""
        && rows.Any(other => other.Line != row.Line && Labels.Comparer.Equals(other.Cells[column], row.Cells[column]));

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
}
