using System.Globalization;

namespace Sfls.Data.Sources;

/// <summary>One column of one row group: numbers, in the narrowest type that holds them all, and the cells that are text.</summary>
internal sealed class ParquetValues
{
    private readonly byte[]? bytes;
    private readonly float[]? singles;
    private readonly double[]? doubles;
    private readonly string?[]? texts;

    /// <param name="numbers">Each row's number, or NaN. Empty where no row has one.</param>
    /// <param name="texts">Each row's text, or null where it has a number or is missing.</param>
    public ParquetValues(ReadOnlySpan<double> numbers, string?[]? texts)
    {
        this.texts = texts;
        bool fitsBytes = true, fitsSingles = true;
        foreach (double number in numbers)
        {
            fitsBytes &= (byte)number == number;
            fitsSingles &= (float)number == number || double.IsNaN(number);
        }

        if (!fitsSingles)
        {
            doubles = numbers.ToArray();
        }
        else if (!fitsBytes)
        {
            singles = new float[numbers.Length];
            for (int row = 0; row < numbers.Length; row++)
            {
                singles[row] = (float)numbers[row];
            }
        }
        else if (!numbers.IsEmpty)
        {
            bytes = new byte[numbers.Length];
            for (int row = 0; row < numbers.Length; row++)
            {
                bytes[row] = (byte)numbers[row];
            }
        }
    }

    public static ParquetValues Empty { get; } = new([], null);

    public double Number(int row) => bytes is not null ? bytes[row] : singles is not null ? singles[row] : doubles?[row] ?? double.NaN;

    public string Text(int row) =>
        texts?[row] ?? (Number(row) is var number && double.IsNaN(number) ? "" : number.ToString("R", CultureInfo.InvariantCulture));
}
