namespace Sfls.Data.Sources;

/// <summary>A table's first rows, as text.</summary>
internal sealed class TableSample
{
    private const int MostRows = 2000;

    /// <summary>The first rows of a sheet.</summary>
    public TableSample(GridReader reader)
    {
        File = reader.File;
        while (Rows.Count < MostRows && reader.MoveNext())
        {
            // One cell past the limit is enough to refuse the table.
            var cells = new string[Math.Min(reader.Count, DataLimits.Columns + 1)];
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = reader[column].ToString();
            }

            Rows.Add(new Row(reader.Line, cells, Math.Min(reader.Extent, cells.Length)));
        }

        (UsualCount, Agreeing) = Rows.Where(row => row.Cells.Length > 1).CountBy(row => row.Cells.Length)
            .Select(size => (Count: size.Key, Rows: size.Value)).DefaultIfEmpty((Count: 1, Rows: 0))
            .MaxBy(size => (size.Rows, size.Count));
    }

    public DataFile File { get; }

    /// <summary>Null for a sheet.</summary>
    public char? Delimiter { get; private init; }

    /// <summary>Whether single quotes keep the delimiters in a cell from splitting it.</summary>
    public bool HasSingleQuotes { get; private init; }

    public List<Row> Rows { get; } = [];

    /// <summary>The commonest number of cells in a row.</summary>
    public int UsualCount { get; }

    private int Agreeing { get; }

    /// <summary>Splits the text at the stated delimiter, or else at the one under which most rows are equally wide.</summary>
    public static TableSample Split(DataFile file, string text, char? delimiter)
    {
        TableSample plain = delimiter is { } stated ? Split(file, text, stated, singleQuotes: false) : Guess(file, text);
        if (!plain.Rows.Exists(row => Array.Exists(row.Cells, cell => cell is ['\'', ..])))
        {
            return plain;
        }

        TableSample quoted = Split(file, text, plain.Delimiter!.Value, singleQuotes: true);
        return quoted.Agreeing > plain.Agreeing && file.Rules.Depart() ? quoted : plain;
    }

    private static TableSample Split(DataFile file, string text, char delimiter, bool singleQuotes)
    {
        using var reader = new DelimitedReader(file, text, delimiter, singleQuotes);
        return new(reader) { Delimiter = delimiter, HasSingleQuotes = singleQuotes };
    }

    private static TableSample Guess(DataFile file, string text)
    {
        // Ties go to the earlier one: commas turn up inside the cells of other tables far more often than the reverse.
        TableSample best =
            "\t;,|".Where(c => c == '\t' || text.Contains(c)).Select(c => Split(file, text, c, false)).MaxBy(s => s.Agreeing)!;
        bool weak = 2 * best.Agreeing < best.Rows.Count;
        bool maybeDecimals = best.Delimiter == ',' && CommasJoinDigits(text.AsSpan(text.IndexOf('\n') + 1));
        bool padded = best.Delimiter == '\t' && best.Agreeing < best.Rows.Count - 1 && text.Contains(' ');
        if (!weak && !maybeDecimals && !padded)
        {
            return best;
        }

        TableSample spaced = Split(file, text, ' ', singleQuotes: false);
        bool tie = maybeDecimals && spaced.Agreeing == best.Agreeing && spaced.UsualCount >= best.UsualCount;
        return spaced.Agreeing > best.Agreeing || tie ? spaced : best;
    }

    private static bool CommasJoinDigits(ReadOnlySpan<char> text)
    {
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == ',' && !(i > 0 && char.IsAsciiDigit(text[i - 1]) && char.IsAsciiDigit(text[i + 1])))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A row, with how many cells it has before the empty ones at its end.</summary>
    public sealed record Row(long Line, string[] Cells, int Extent)
    {
        public bool IsLike(Row other) =>
            Extent == other.Extent && Cells.AsSpan(0, Extent).SequenceEqual(other.Cells.AsSpan(0, Extent), Labels.Comparer);
    }
}
