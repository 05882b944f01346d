using Sfls.Common;

namespace Sfls.Reports.Tables;

/// <summary>Tables as lines of text. For a terminal they are fitted to its width, and anywhere else they are whole.</summary>
internal static class TextTable
{
    private const int FewestDigits = 4, MostDigits = 6;

    private static readonly AsyncLocal<Func<int>?> MeasureTerminal = new();

    /// <summary>Makes the tables of this flow of work fit a terminal.</summary>
    public static void FitTo(Func<int>? width) => MeasureTerminal.Value = width;

    /// <summary>A table with a header, and its numbers to the right.</summary>
    public static IEnumerable<string> Lines<T>(IReadOnlyList<Column<T>> columns, IEnumerable<T> rows)
    {
        T[] all = [.. rows];
        object?[][] cells = [.. columns.Select(column => Array.ConvertAll(all, row => column.Value(row)))];
        string[][] texts = Array.ConvertAll(cells, Show);
        return Draw(
            [[.. columns.Select(column => column.Name)], .. all.Select((_, row) => Array.ConvertAll(texts, column => column[row]))],
            Array.ConvertAll(cells, column => column.Any(cell => cell is double)), indent: "", gap: 2);
    }

    /// <summary>Rows of text, which need not be equally long.</summary>
    public static IEnumerable<string> Align(List<string[]> rows, string indent = "  ") =>
        Draw(rows, new bool[rows.Count == 0 ? 0 : rows.Max(row => row.Length)], indent, gap: 3);

    /// <summary>A terminal gets the fewest digits that still tell a column's first rows apart.</summary>
    private static string[] Show(object?[] column)
    {
        double[] numbers = [.. column.Take(3).OfType<double>()];
        int Distinct(int digits) => numbers.DistinctBy(number => Text.Rounded(number, digits)).Count();
        int? shown = MeasureTerminal.Value is null
            ? null
            : Enumerable.Range(FewestDigits, MostDigits).First(digits => Distinct(digits) >= Distinct(MostDigits) || digits == MostDigits);
        return Array.ConvertAll(
            column, cell =>
                cell is double number && shown is { } digits ? Text.Rounded(number, digits) : Cell.Show(cell).ReplaceLineEndings(" "));
    }

    private static IEnumerable<string> Draw(List<string[]> rows, bool[] numeric, string indent, int gap)
    {
        // The last cell of a short row may run on into the columns that it lacks.
        int[] widths = [.. numeric.Select((_, i) =>
            rows.Max(row => i < row.Length - 1 || (i < row.Length && numeric[i]) ? row[i].Length : 0))];
        string[] lines = [.. rows.Select(row => (indent + string.Join(
            new string(' ', gap), row.Select((text, i) => numeric[i] ? text.PadLeft(widths[i]) : text.PadRight(widths[i])))).TrimEnd())];
        return MeasureTerminal.Value?.Invoke() is > 0 and var width && lines.Any(line => line.Length > width)
            ? NarrowTable.Lines(rows, numeric, width - indent.Length).Select(line => indent + line)
            : lines;
    }
}
