using System.Buffers;
using System.Globalization;
using Sfls.Common;

namespace Sfls.Data.Cells;

internal enum CellKind
{
    Missing,
    Number,
    Word,

    /// <summary>A number whose value depends on a decimal mark that is not known, or that goes against the file's.</summary>
    Doubtful,
}

/// <summary>Reads numbers as spreadsheets and people write them, never by the machine's culture.</summary>
internal static class CellNumbers
{
    private const int LongestNumber = 64;
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create("0123456789+-.,eE%$€£¥()'’\u2212 \u00A0\u202F");
    private static readonly string[] MissingWords = ["NA", "N/A", "#N/A", "<NA>", "NaN", "null"];

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        if (cell.Length is > 1 and < 5 && !char.IsAsciiDigit(cell[0]))
        {
            foreach (string word in MissingWords)
            {
                if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
                {
                    return true;
                }
            }
        }

        return cell is "" or "?";
    }

    /// <summary>Whether the cell is a number under either decimal mark.</summary>
    public static bool LooksNumeric(ReadOnlySpan<char> cell) =>
        Read(cell, DecimalMark.Unknown, out _) is CellKind.Number or CellKind.Doubtful;

    /// <summary>Whether the cell is digits that start with a zero, as 02139 does, and no measurement would.</summary>
    public static bool HasLeadingZero(ReadOnlySpan<char> cell) => cell is ['0', _, ..] && !cell.ContainsAnyExceptInRange('0', '9');

    /// <summary>The mark under which alone the cell is a number, if there is one.</summary>
    public static DecimalMark Evidence(ReadOnlySpan<char> cell) => (TryRead(cell, '.', out _), TryRead(cell, ',', out _)) switch
    {
        (true, false) => DecimalMark.Point,
        (false, true) => DecimalMark.Comma,
        _ => DecimalMark.Unknown,
    };

    public static CellKind Read(ReadOnlySpan<char> cell, DecimalMark mark, out double value)
    {
        if (TryReadShort(cell, mark == DecimalMark.Point, out value))
        {
            return CellKind.Number;
        }

        if (IsMissing(cell))
        {
            return CellKind.Missing;
        }

        if (mark is DecimalMark.Point or DecimalMark.Comma)
        {
            (char own, char other) = mark == DecimalMark.Point ? ('.', ',') : (',', '.');
            return TryRead(cell, own, out value) ? CellKind.Number : TryRead(cell, other, out _) ? CellKind.Doubtful : CellKind.Word;
        }

        if (!TryRead(cell, '.', out value))
        {
            return TryRead(cell, ',', out value) ? CellKind.Number : CellKind.Word;
        }

        // 1.234 is taken at face value unless the file has shown a decimal comma. 1,234 never is.
        bool suspect = mark == DecimalMark.Both || cell.Contains(',');
        return suspect && TryRead(cell, ',', out double rival) && rival != value ? CellKind.Doubtful : CellKind.Number;
    }

    /// <summary>Why a cell cannot stand in a column of numbers.</summary>
    public static string Complaint(string cell, CellKind kind, string column) => kind == CellKind.Doubtful
        ? $"{Wording.Quote(cell)} in column {Wording.Quote(column)} depends on the decimal mark, which the file's numbers leave in doubt. "
            + "Set 'decimal' to point or comma, and write every number that way."
        : $"{Wording.Quote(cell)} in column {Wording.Quote(column)} is not a finite number.";

    /// <summary>
    /// Most cells. So few digits and their power of ten are both exact, so one division rounds as the runtime's parser does.
    /// </summary>
    private static bool TryReadShort(ReadOnlySpan<char> cell, bool mayHavePoint, out double value)
    {
        const int ExactDigits = 15;
        value = 0;
        ReadOnlySpan<char> digits = cell is ['-', ..] ? cell[1..] : cell;
        long whole = 0, scale = 0;
        foreach (char c in digits.Length <= ExactDigits ? digits : "?")
        {
            if (char.IsAsciiDigit(c))
            {
                (whole, scale) = (10 * whole + (c - '0'), 10 * scale);
            }
            else if (c == '.' && mayHavePoint && scale == 0)
            {
                scale = 1;
            }
            else
            {
                return false;
            }
        }

        double size = scale > 1 ? (double)whole / scale : whole;
        value = digits.Length < cell.Length ? -size : size;
        return digits.Length > (scale > 0 ? 1 : 0);
    }

    private static bool TryRead(ReadOnlySpan<char> cell, char mark, out double value)
    {
        value = 0;
        if (cell.ContainsAnyExcept(NumberCharacters))
        {
            return false;
        }

        bool plain = (mark == '.' || !cell.Contains('.')) && double.TryParse(cell, Plain, CultureInfo.InvariantCulture, out value);
        return (plain || (cell.Length <= LongestNumber && TryReadDressed(cell, mark, out value))) && double.IsFinite(value);
    }

    /// <summary>Reads -$1,234.50, (12), 1 234,5 € and 12%.</summary>
    private static bool TryReadDressed(ReadOnlySpan<char> cell, char mark, out double value)
    {
        const string Ornaments = "$€£¥ \u00A0\u202F";
        value = 0;
        cell = cell.Trim(Ornaments);
        bool bracketed = cell is ['(', .., ')'];
        bool negative = bracketed || cell is ['-' or '\u2212', ..];
        cell = bracketed ? cell[1..^1] : negative || cell is ['+', ..] ? cell[1..] : cell;
        bool percent = cell is [.., '%'];
        cell = (percent ? cell[..^1] : cell).Trim(Ornaments);

        int wholeLength = cell.IndexOfAny(mark, 'e', 'E');
        ReadOnlySpan<char> whole = wholeLength < 0 ? cell : cell[..wholeLength], rest = cell[whole.Length..];
        if (!IsGroupedInThrees(whole) || (mark == ',' && rest.Contains('.')))
        {
            return false;
        }

        Span<char> plain = stackalloc char[LongestNumber];
        int length = 0;
        foreach (char c in whole)
        {
            if (char.IsAsciiDigit(c))
            {
                plain[length++] = c;
            }
        }

        rest.Replace(plain[length..], mark, '.');
        bool read = double.TryParse(plain[..(length + rest.Length)], Plain, CultureInfo.InvariantCulture, out value);
        value = (negative ? -value : value) / (percent ? 100 : 1);
        return read;
    }

    private static bool IsGroupedInThrees(ReadOnlySpan<char> whole)
    {
        int first = whole.IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
        {
            return true;
        }

        char separator = whole[first];
        if (first is 0 or > 3 || whole[0] == '0' || (whole.Length - first) % 4 != 0 || !".,'’ \u00A0\u202F".Contains(separator))
        {
            return false;
        }

        for (int i = first; i < whole.Length; i++)
        {
            if ((i - first) % 4 == 0 ? whole[i] != separator : !char.IsAsciiDigit(whole[i]))
            {
                return false;
            }
        }

        return true;
    }
}
