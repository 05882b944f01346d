namespace Sfls.Reports.Tables;

/// <summary>Aligned plain lines, which read the same in a terminal, a pipe and a log.</summary>
internal static class TextTable
{
    public static IEnumerable<string> Lines<T>(IReadOnlyList<Column<T>> columns, IEnumerable<T> rows)
    {
        object?[][] cells = [.. rows.Select(row => columns.Select(column => column.Value(row)).ToArray())];
        string[][] texts =
        [
            [.. columns.Select(column => column.Name)],
            .. cells.Select(row => Array.ConvertAll(row, cell => Cell.Show(cell).ReplaceLineEndings(" "))),
        ];
        int[] widths = [.. columns.Select((_, i) => texts.Max(row => row[i].Length))];
        bool[] numeric = [.. columns.Select((_, i) => cells.Any(row => row[i] is double))];
        return texts.Select(row =>
            string.Join("  ", row.Select((text, i) => numeric[i] ? text.PadLeft(widths[i]) : text.PadRight(widths[i]))).TrimEnd());
    }
}
