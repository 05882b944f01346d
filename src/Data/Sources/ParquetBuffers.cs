namespace Sfls.Data.Sources;

/// <summary>The arrays through which a row group's columns are decoded, one column after another.</summary>
internal sealed class ParquetBuffers
{
    private readonly Dictionary<(Type, Use), Array> arrays = [];

    public enum Use
    {
        Stored,
        Levels,
        Numbers,
    }

    /// <summary>Zeros, so that a page that is shorter than it says never shows another column's values.</summary>
    public Memory<T> Take<T>(int length, Use use)
    {
        if (arrays.GetValueOrDefault((typeof(T), use)) is T[] kept && kept.Length >= length)
        {
            Array.Clear(kept, 0, length);
            return kept.AsMemory(0, length);
        }

        return (T[])(arrays[(typeof(T), use)] = new T[length]);
    }
}
