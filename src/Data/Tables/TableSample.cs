namespace Sfls.Data.Tables;

/// <summary>A table's first rows, split at one delimiter.</summary>
internal sealed class TableSample
{
    private const int MostRows = 2000;

    private TableSample(DataFile file, string text, char delimiter)
    {
        Delimiter = delimiter;
        var texts = new Queue<string>([text]);
        using var reader = new CellReader(file, () => texts.TryDequeue(out string? next) ? next : null, delimiter, skippedLines: 0);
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

    public char Delimiter { get; }

    public List<Row> Rows { get; } = [];

    /// <summary>The commonest number of cells in a row.</summary>
    public int UsualCount { get; }

    private int Agreeing { get; }

    /// <summary>Splits the text at the stated delimiter, or else at the one under which most rows are equally wide.</summary>
    public static TableSample Split(DataFile file, string text, char? delimiter)
    {
        if (delimiter is { } stated)
        {
            return new TableSample(file, text, stated);
        }

        // Ties go to the earlier one: commas turn up inside the cells of other tables far more often than the reverse.
        TableSample best =
            "\t;,|".Where(c => c == '\t' || text.Contains(c)).Select(c => new TableSample(file, text, c)).MaxBy(s => s.Agreeing)!;
        bool weak = 2 * best.Agreeing < best.Rows.Count;
        bool maybeDecimals = best.Delimiter == ',' && CommasJoinDigits(text.AsSpan(text.IndexOf('\n') + 1));
        bool padded = best.Delimiter == '\t' && best.Agreeing < best.Rows.Count - 1 && text.Contains(' ');
        if (!weak && !maybeDecimals && !padded)
        {
            return best;
        }

        var spaced = new TableSample(file, text, ' ');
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
    public sealed record Row(long Line, string[] Cells, int Extent);
}
