using nietras.SeparatedValues;

namespace Sfls.Algorithms.Data.Tables;

/// <summary>Steps through the rows of delimited text that are not blank, and gives their cells trimmed and unquoted.</summary>
internal sealed class CellReader : IDisposable
{
    private readonly DataFile _file;
    private readonly char _delimiter;
    private readonly int _skippedLines;
    private readonly BlockTextReader _text;
    private SepReader? _reader;
    private long _nextLine;

    public CellReader(DataFile file, Func<string?> nextText, char delimiter, int skippedLines)
    {
        _file = file;
        _delimiter = delimiter;
        _skippedLines = skippedLines;
        _nextLine = skippedLines + 1;
        _text = new BlockTextReader(nextText, skippedLines, squeezeSpaces: delimiter == ' ');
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
            Count = _reader!.Current.ColCount;
            Line = _nextLine;
            _nextLine = (long)_reader.Current.LineNumberToExcl + _skippedLines;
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
        if (!_reader!.Current.Span.Contains('"'))
        {
            return;
        }

        for (int column = 0; column < Count; column++)
        {
            ReadOnlySpan<char> cell = Raw(column);
            bool wellQuoted = cell is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\"");
            if (!wellQuoted && (cell.Count('"') % 2 == 1 || cell.ContainsAny(_delimiter, '\n')))
            {
                throw _file.Error(Line, $"cell {column + 1}, {Wording.Quote(cell)}, has a stray or unclosed quote. "
                    + "Put the cell in quotes, and double each quote inside it.");
            }
        }
    }

    public void Dispose()
    {
        _reader?.Dispose();
        _text.Dispose();
    }

    private ReadOnlySpan<char> Raw(int column) => _reader!.Current[column].Span.Trim();

    private bool Advance()
    {
        try
        {
            _reader ??= new SepReaderOptions(new Sep(_delimiter)) { HasHeader = false, DisableColCountCheck = true }.From(_text);
            return _reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw _file.Error(_nextLine, $"the row is longer than {DataLimits.LineBytes >> 20} MiB, which is the limit. Is a quote left open?");
        }
    }
}
