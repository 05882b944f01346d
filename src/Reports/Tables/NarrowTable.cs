using Spectre.Console;

namespace Sfls.Reports.Tables;

/// <summary>A table that is too wide for its terminal. Only this loads Spectre.Console, which a short run would notice.</summary>
internal static class NarrowTable
{
    private const int Gap = 2, LongestWord = 20;

    /// <summary>Text is wrapped between words, and no number is ever cut. Columns that still do not fit go in a table below.</summary>
    public static IEnumerable<string> Lines(List<string[]> rows, bool[] numeric, int width)
    {
        string At(string[] row, int column) => row.ElementAtOrDefault(column) ?? "";
        int[] least =
            [.. numeric.Select((_, i) => Math.Clamp(rows.Max(row => At(row, i).Split(' ').Max(word => word.Length)), 1, LongestWord))];
        int[] most = [.. numeric.Select((_, i) => Math.Max(least[i], rows.Max(row => At(row, i).Length)))];
        List<string> lines = [];
        foreach (List<int> columns in Bands(least, width))
        {
            Table table = new() { Border = TableBorder.None, ShowHeaders = false };
            int[] widths = Widen([.. columns.Select(i => least[i])], [.. columns.Select(i => most[i])], width);
            foreach ((int column, int cells) in columns.Zip(widths))
            {
                table.AddColumn(new TableColumn("")
                {
                    Width = cells,
                    Alignment = numeric[column] ? Justify.Right : Justify.Left,
                    Padding = new(0, 0, column == columns[^1] ? 0 : Gap, 0),
                });
            }

            rows.ForEach(row => table.AddRow(columns.Select(column => new Text(At(row, column)))));
            lines.AddRange([.. lines is [] ? Array.Empty<string>() : [""], .. Render(table, width)]);
        }

        return lines;
    }

    /// <summary>Runs of columns that fit, each led by the first column, which names the rows.</summary>
    private static List<List<int>> Bands(int[] widths, int width)
    {
        List<List<int>> bands = [[0]];
        for (int column = 1; column < widths.Length; column++)
        {
            if (bands[^1].Count > 1 && bands[^1].Sum(i => widths[i] + Gap) + widths[column] > width)
            {
                bands.Add([0]);
            }

            bands[^1].Add(column);
        }

        return bands;
    }

    /// <summary>Shares out the room that is left, a character at a time.</summary>
    private static int[] Widen(int[] widths, int[] wanted, int width)
    {
        for (int spare = width - widths.Sum() - (Gap * (widths.Length - 1)), turn = 0; spare > 0 && !widths.SequenceEqual(wanted); turn++)
        {
            int column = turn % widths.Length;
            if (widths[column] < wanted[column])
            {
                (widths[column], spare) = (widths[column] + 1, spare - 1);
            }
        }

        return widths;
    }

    private static IEnumerable<string> Render(Table table, int width)
    {
        using StringWriter text = new();
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
            Out = new AnsiConsoleOutput(text),
            Enrichment = { UseDefaultEnrichers = false },
        });
        console.Profile.Width = Math.Max(width, LongestWord);
        console.Write(table);
        return text.ToString().TrimEnd().Split('\n').Select(line => line.TrimEnd());
    }
}
