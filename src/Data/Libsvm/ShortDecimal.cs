using System.Runtime.CompilerServices;

namespace Sfls.Data.Libsvm;

/// <summary>
/// Reads decimals of up to 15 digits. Both the digits and the power of ten are then exact doubles, so one division gives
/// the correctly rounded value: the same bits as <see cref="double.Parse(string)"/>, several times sooner.
/// </summary>
internal static class ShortDecimal
{
    private const int MostDigits = 15;

    private static readonly double[] PowersOfTen = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>
    /// Reads the number at <paramref name="at"/>, in text that ends in a line feed. Gives the place of the space or line end
    /// that follows it, or -1 for anything but a short decimal so followed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, int at, out double value)
    {
        bool negative = text[at] == '-';
        if (negative || text[at] == '+')
        {
            at++;
        }

        int first = at, decimals = 0;
        long digits = 0;
        uint digit;
        for (; (digit = (uint)(text[at] - '0')) <= 9; at++)
        {
            digits = digits * 10 + digit;
        }

        int count = at - first;
        if (text[at] == '.')
        {
            for (first = ++at; (digit = (uint)(text[at] - '0')) <= 9; at++)
            {
                digits = digits * 10 + digit;
            }

            decimals = at - first;
            count += decimals;
        }

        if (count is 0 or > MostDigits || text[at] is not ((byte)' ' or (byte)'\n' or (byte)'\t'))
        {
            value = 0;
            return -1;
        }

        value = (negative ? -digits : digits) / PowersOfTen[decimals];
        return at;
    }
}
