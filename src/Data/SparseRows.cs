namespace Sfls.Data;

/// <summary>
/// A matrix in compressed sparse rows. Row r holds the entries from <c>Start[r]</c> up to <c>Start[r + 1]</c>.
/// Indices are zero-based and ascend within a row, and no zero is stored.
/// </summary>
internal sealed class SparseRows(int width, int[] start, int[] index, double[]? value)
{
    public int Count => Start.Length - 1;

    public int Width { get; } = width;

    public int[] Start { get; } = start;

    public int[] Index { get; } = index;

    /// <summary>Null when every entry is 1.</summary>
    public double[]? Value { get; } = value;

    public long Bytes => 4L * Start.Length + 4L * Index.Length + 8L * (Value?.Length ?? 0);

    public double ValueAt(int entry) => Value is null ? 1 : Value[entry];

    // This and Has are plain loops because the runtime's searches over these types would be compiled at every start.
    public static bool AreAllOnes(ReadOnlySpan<double> values)
    {
        int ones = 0;
        while (ones < values.Length && values[ones] == 1)
        {
            ones++;
        }

        return ones == values.Length;
    }

    public bool Has(int row, int feature)
    {
        int entry = Start[row], end = Start[row + 1];
        while (entry < end && Index[entry] < feature)
        {
            entry++;
        }

        return entry < end && Index[entry] == feature;
    }

    public double Dot(int row, ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int entry = Start[row]; entry < Start[row + 1]; entry++)
        {
            sum += ValueAt(entry) * weights[Index[entry]];
        }

        return sum;
    }

    /// <summary>A copy of the given rows, in the order given.</summary>
    public SparseRows Select(int[] rows)
    {
        var start = new int[rows.Length + 1];
        for (int i = 0; i < rows.Length; i++)
        {
            start[i + 1] = start[i] + Start[rows[i] + 1] - Start[rows[i]];
        }

        var index = new int[start[^1]];
        double[]? value = Value is null ? null : new double[start[^1]];
        for (int i = 0; i < rows.Length; i++)
        {
            int from = Start[rows[i]], length = start[i + 1] - start[i];
            Array.Copy(Index, from, index, start[i], length);
            Value?.AsSpan(from, length).CopyTo(value.AsSpan(start[i]));
        }

        return new SparseRows(Width, start, index, value);
    }
}
