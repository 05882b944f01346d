using Sfls.Common;

namespace Sfls.Data.Libsvm;

/// <summary>
/// Arrays for the entries of many rows. Touching fresh memory costs about as much as parsing does, so a plain file's entries
/// are counted first, by its colons, and each block's go straight to their final place.
/// </summary>
internal sealed class EntryStore(int capacity)
{
    private readonly Lock gate = new();

    public int[] Index { get; } = LargeArray.Unset<int>(capacity);

    /// <summary>Null until some value is not 1. Even then, it is unset for blocks whose values are all 1.</summary>
    public double[]? Value { get; private set; }

    /// <summary>A store with a place for each colon of a file, or null if the file cannot be read twice cheaply.</summary>
    public static EntryStore? For(DataFile file)
    {
        using Stream stream = file.Open();
        var buffer = new byte[1 << 16];
        long colons = 0;
        for (int read; stream.CanSeek && (read = stream.Read(buffer)) > 0;)
        {
            colons += buffer.AsSpan(0, read).Count((byte)':');
        }

        return colons is > 0 and <= DataLimits.Entries ? new EntryStore((int)colons) : null;
    }

    /// <summary>Stores some entries. No values are given where all are 1.</summary>
    public void Put(int first, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        indices.CopyTo(Index.AsSpan(first));
        if (!values.IsEmpty)
        {
            lock (gate)
            {
                Value ??= LargeArray.Unset<double>(Index.Length);
            }

            values.CopyTo(Value.AsSpan(first));
        }
    }
}
