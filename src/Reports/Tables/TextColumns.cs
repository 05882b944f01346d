namespace Sfls.Reports.Tables;

/// <summary>Lines up rows of text, with no library to load.</summary>
internal static class TextColumns
{
    public static IEnumerable<string> Align(List<string[]> rows, string indent = "  ")
    {
        var widths = new int[rows.Count == 0 ? 0 : rows.Max(row => row.Length)];
        foreach (string[] row in rows)
        {
            for (int column = 0; column < row.Length - 1; column++)
            {
                widths[column] = Math.Max(widths[column], row[column].Length);
            }
        }

        return rows.Select(row => (indent + string.Join("   ", row.Select((cell, column) => cell.PadRight(widths[column])))).TrimEnd());
    }
}
