using Sfls.Algorithms.Data.Tables;

namespace Sfls.Algorithms.Data;

/// <summary>How a file's rows become features. It is learnt from the training rows, and a model keeps it.</summary>
internal abstract record RowEncoding
{
    /// <summary>How many features there are, the intercept included.</summary>
    public abstract int Width { get; }

    /// <summary>Reads a whole file, with its labels and groups.</summary>
    public abstract Examples Read(DataFile file, TableDialect dialect, List<string> notes);

    /// <summary>Reads the features of every row, in batches and in bounded memory. The notes are whole only at the end.</summary>
    public abstract IEnumerable<SparseRows> Stream(DataFile file, TableDialect dialect, List<string> notes);
}
