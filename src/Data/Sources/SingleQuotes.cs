using System.Text;

namespace Sfls.Data.Sources;

/// <summary>Turns the single quotes that Weka and SQL put around cells into the double ones that the CSV library reads.</summary>
internal sealed class SingleQuotes(char delimiter)
{
    private bool inDoubleQuotes;

    /// <summary>The place of the quote that closes the one at the start of a line's rest, or -1. \' and '' stand for a quote.</summary>
    public static int Closing(ReadOnlySpan<char> rest)
    {
        for (int at = 1; at < rest.Length && rest[at] != '\n'; at++)
        {
            if (rest[at..] is ['\\', '\'' or '\\', ..] or ['\'', '\'', ..])
            {
                at++;
            }
            else if (rest[at] == '\'')
            {
                return at;
            }
        }

        return -1;
    }

    /// <param name="lines">Whole lines.</param>
    public string Convert(ReadOnlySpan<char> lines)
    {
        var converted = new StringBuilder(lines.Length);
        bool atCellStart = !inDoubleQuotes;
        for (int at = 0; at < lines.Length; at++)
        {
            char c = lines[at];
            if (atCellStart && c == '\'' && Closing(lines[at..]) is > 0 and var length && EndsCell(lines[(at + length + 1)..]))
            {
                string inner = lines[(at + 1)..(at + length)].ToString().Replace("''", "'").Replace("\\'", "'");
                converted.Append('"').Append(inner.Replace("\"", "\"\"")).Append('"');
                at += length;
                atCellStart = false;
                continue;
            }

            converted.Append(c);
            inDoubleQuotes ^= c == '"';
            atCellStart = !inDoubleQuotes && (c == delimiter || c == '\n' || (atCellStart && c == ' '));
        }

        return converted.ToString();
    }

    private bool EndsCell(ReadOnlySpan<char> rest) =>
        (delimiter == ' ' ? rest : rest.TrimStart(' ')) is [var next, ..] && (next == delimiter || next == '\n');
}
