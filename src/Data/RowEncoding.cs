namespace Sfls.Data;

/// <summary>How a file's rows become features. It is learnt from the training rows, and a model keeps it.</summary>
internal abstract record RowEncoding
{
    /// <summary>How many features there are, the intercept included.</summary>
    public abstract int Width { get; }

    /// <summary>
    /// Reads a file with its labels and groups: all of it, or the rows that <paramref name="keep"/> picks by their number.
    /// </summary>
    public abstract Examples Read(DataFile file, TableDialect dialect, List<string> notes, Func<int, bool>? keep = null);

    /// <summary>Reads the features of every row, in batches and in bounded memory. The notes are whole only at the end.</summary>
    public abstract IEnumerable<SparseRows> Stream(DataFile file, TableDialect dialect, List<string> notes);
}
