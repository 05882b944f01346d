using System.Text;

namespace Sfls.Data.Sources;

/// <summary>Takes the words and signs of one line of ARFF text, from left to right.</summary>
internal sealed class ArffLine(DataFile file, long number, string text)
{
    private int at;

    public long Number => number;

    /// <summary>Whether nothing is left but spaces or a comment.</summary>
    public bool AtEnd => Next is null or '%';

    private char? Next
    {
        get
        {
            while (at < text.Length && char.IsWhiteSpace(text[at]))
            {
                at++;
            }

            return at < text.Length ? text[at] : null;
        }
    }

    public InputException Error(string cause) => file.Error(number, cause);

    public bool Has(char sign) => text.Contains(sign);

    public bool Take(char sign)
    {
        bool found = Next == sign;
        at += found ? 1 : 0;
        return found;
    }

    /// <summary>A word in quotes of either kind, or else all up to one of <paramref name="ends"/>.</summary>
    public ReadOnlySpan<char> Word(string ends)
    {
        if (Next is ('\'' or '"') and char quote)
        {
            return Quoted(quote);
        }

        ReadOnlySpan<char> rest = text.AsSpan(at), word = rest.IndexOfAny(ends) is >= 0 and var length ? rest[..length] : rest;

        // A per cent sign starts a comment only after a space, so that 10% is a value.
        word = word.IndexOf(" %") is >= 0 and var comment ? word[..comment] : word;
        at += word.Length;
        return word.TrimEnd();
    }

    private string Quoted(char quote)
    {
        var word = new StringBuilder();
        for (at++; at < text.Length; at++)
        {
            if (text[at] == quote)
            {
                at++;
                return word.ToString();
            }

            bool escaped = text[at] == '\\' && at + 1 < text.Length;
            word.Append(!escaped ? text[at] : text[++at] switch { 'n' => '\n', 'r' => '\r', 't' => '\t', var other => other });
        }

        throw Error("a quote in this ARFF line is never closed.");
    }
}
