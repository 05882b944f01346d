using System.Text;
using Sfls.Data.Reading;

namespace Sfls.Data.Sources;

/// <summary>Feeds a file's text to the CSV library.</summary>
/// <param name="nextText">Gives the next whole lines, and null at the end.</param>
/// <param name="skippedLines">How many lines to leave off the top.</param>
/// <param name="delimiter">If a space, each run of spaces and tabs outside quotes becomes one space, and none at a line's ends.</param>
/// <param name="singleQuotes">Whether cells may be in single quotes with the delimiter inside them.</param>
internal sealed class BlockTextReader(Func<string?> nextText, int skippedLines, char delimiter, bool singleQuotes) : TextReader
{
    private readonly SingleQuotes? quotes = singleQuotes ? new(delimiter) : null;
    private ReadOnlyMemory<char> pending;
    private int toSkip = skippedLines;
    private bool inQuotes;

    public static Func<string?> Lines(TextBlocks blocks)
    {
        var block = new TextBlock();
        return () => blocks.Read(block) ? Encoding.UTF8.GetString(block.Text) : null;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        while (pending.IsEmpty)
        {
            if (nextText() is not { } text)
            {
                return 0;
            }

            for (pending = text.AsMemory(); toSkip > 0 && !pending.IsEmpty; toSkip--)
            {
                pending = pending[(pending.Span.IndexOf('\n') + 1)..];
            }

            pending = quotes?.Convert(pending.Span).AsMemory() ?? pending;
            pending = delimiter == ' ' ? Squeeze(pending.Span).AsMemory() : pending;
        }

        int read = Math.Min(buffer.Length, pending.Length);
        pending.Span[..read].CopyTo(buffer);
        pending = pending[read..];
        return read;
    }

    private string Squeeze(ReadOnlySpan<char> lines)
    {
        var squeezed = new StringBuilder(lines.Length);
        bool gap = false;
        char previous = '\n';
        foreach (char c in lines)
        {
            if (!inQuotes && c is ' ' or '\t')
            {
                gap = previous != '\n';
                continue;
            }

            if (gap && c != '\n')
            {
                squeezed.Append(' ');
            }

            squeezed.Append(previous = c);
            inQuotes ^= c == '"';
            gap = false;
        }

        return squeezed.ToString();
    }
}
