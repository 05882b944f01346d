using nietras.SeparatedValues;
using Sfls.Common;

namespace Sfls.Data.Tables;

/// <summary>Steps through the rows of delimited text that are not blank, and gives their cells trimmed and unquoted.</summary>
internal sealed class CellReader : IDisposable
{
    private readonly DataFile file;
    private readonly char delimiter;
    private readonly int skippedLines;
    private readonly BlockTextReader text;
    private SepReader? reader;
    private long nextLine;

    public CellReader(DataFile file, Func<string?> nextText, char delimiter, int skippedLines)
    {
        this.file = file;
        this.delimiter = delimiter;
        this.skippedLines = skippedLines;
        nextLine = skippedLines + 1;
        text = new BlockTextReader(nextText, skippedLines, squeezeSpaces: delimiter == ' ');
    }

    /// <summary>The line on which the current row starts.</summary>
    public long Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>How many cells the row has, not counting empty ones at its end.</summary>
    public int Extent { get; private set; }

    public ReadOnlySpan<char> this[int column]
    {
        get
        {
            ReadOnlySpan<char> cell = Raw(column);
            if (cell is not ['"', .. var inner, '"'])
            {
                return cell;
            }

            return (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner).Trim();
        }
    }

    public bool MoveNext()
    {
        while (Advance())
        {
            Count = reader!.Current.ColCount;
            Line = nextLine;
            nextLine = (long)reader.Current.LineNumberToExcl + skippedLines;
            Extent = Count;
            while (Extent > 0 && this[Extent - 1].IsEmpty)
            {
                Extent--;
            }

            if (Extent > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Refuses a quote that neither opens nor closes a cell, where it has run cells or rows together.</summary>
    public void CheckQuotes()
    {
        if (!reader!.Current.Span.Contains('"'))
        {
            return;
        }

        for (int column = 0; column < Count; column++)
        {
            ReadOnlySpan<char> cell = Raw(column);
            bool wellQuoted = cell is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\"");
            if (!wellQuoted && (cell.Count('"') % 2 == 1 || cell.ContainsAny(delimiter, '\n')))
            {
                throw file.Error(Line, $"cell {column + 1}, {Wording.Quote(cell)}, has a stray or unclosed quote. "
                    + "Put the cell in quotes, and double each quote inside it.");
            }
        }
    }

    public void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
    }

    private ReadOnlySpan<char> Raw(int column) => reader!.Current[column].Span.Trim();

    private bool Advance()
    {
        try
        {
            reader ??= new SepReaderOptions(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true }.From(text);
            return reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw file.Error(
                nextLine, $"the row is longer than {DataLimits.LineBytes >> 20} MiB, which is the limit. Is a quote left open?");
        }
    }
}
