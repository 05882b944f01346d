using nietras.SeparatedValues;
using Sfls.Common;
using Sfls.Data.Reading;

namespace Sfls.Data.Sources;

/// <summary>Steps through the rows of delimited text, and gives their cells trimmed and unquoted.</summary>
internal sealed class DelimitedReader : GridReader
{
    private readonly char delimiter;
    private readonly int skippedLines;
    private readonly TextBlocks? blocks;
    private readonly BlockTextReader text;
    private SepReader? reader;
    private long nextLine;

    /// <summary>Reads a file, below its first lines.</summary>
    public DelimitedReader(DataFile file, char delimiter, int skippedLines, bool singleQuotes)
        : base(file, isText: true)
    {
        (this.delimiter, this.skippedLines, nextLine) = (delimiter, skippedLines, skippedLines + 1);
        blocks = new TextBlocks(file);
        text = new BlockTextReader(BlockTextReader.Lines(blocks), skippedLines, delimiter, singleQuotes);
    }

    /// <summary>Reads a sample of a file's lines.</summary>
    public DelimitedReader(DataFile file, string lines, char delimiter, bool singleQuotes)
        : base(file, isText: true)
    {
        (this.delimiter, nextLine) = (delimiter, 1);
        var texts = new Queue<string>([lines]);
        text = new BlockTextReader(() => texts.TryDequeue(out string? next) ? next : null, 0, delimiter, singleQuotes);
    }

    public override ReadOnlySpan<char> Text(int column)
    {
        ReadOnlySpan<char> cell = Raw(column);
        if (cell is not ['"', .. var inner, '"'])
        {
            return cell;
        }

        return (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"") : inner).Trim();
    }

    /// <summary>Refuses a quote that neither opens nor closes a cell, where it has run cells or rows together.</summary>
    public override void Check()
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
                throw Error($"cell {column + 1}, {Wording.Quote(cell)}, has a stray or unclosed quote. "
                    + "Put the cell in quotes, and double each quote inside it.");
            }
        }
    }

    public override void Dispose()
    {
        reader?.Dispose();
        text.Dispose();
        blocks?.Dispose();
        base.Dispose();
    }

    protected override bool Advance()
    {
        try
        {
            reader ??= new SepReaderOptions(new Sep(delimiter)) { HasHeader = false, DisableColCountCheck = true }.From(text);
            if (!reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            throw File.Error(nextLine, $"{DataLimits.RowTooLong} Is a quote left open?");
        }

        (Count, Line, nextLine) = (reader.Current.ColCount, nextLine, (long)reader.Current.LineNumberToExcl + skippedLines);
        return true;
    }

    private ReadOnlySpan<char> Raw(int column) => reader!.Current[column].Span.Trim();
}
