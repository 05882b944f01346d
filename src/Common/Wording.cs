using System.Globalization;
using System.Text;

namespace Sfls.Common;

/// <summary>Puts pieces of a user's file into messages, short and safe to print.</summary>
internal static class Wording
{
    private const int LongestQuote = 40;
    private const int LongestList = 12;

    public static string Quote(ReadOnlySpan<char> text)
    {
        string shown = text.Length > LongestQuote ? $"{text[..LongestQuote]}..." : text.ToString();
        return $"'{Printable(shown)}'";
    }

    public static string Quote(ReadOnlySpan<byte> utf8) =>
        Quote(Encoding.UTF8.GetString(utf8[..Math.Min(utf8.Length, 4 * LongestQuote + 4)]));

    /// <summary>Replaces control characters, which a terminal would obey.</summary>
    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? '?' : c));

    public static string List(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(LongestList).Select(item => Quote(item)))
        + (items.Count > LongestList ? $" and {items.Count - LongestList} more" : "");

    /// <summary>"1 row", "1,200 rows".</summary>
    public static string Count(long count, string noun) => $"{Whole(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Whole(long count) => count.ToString("N0", CultureInfo.InvariantCulture);
}
