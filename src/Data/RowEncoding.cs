namespace Sfls.Data;

/// <summary>How a file's rows become features. It is learnt from the training rows, and a model keeps it.</summary>
internal abstract record RowEncoding
{
    /// <summary>How many features there are, the intercept included.</summary>
    public abstract int Width { get; }

    /// <summary>Whether the last feature is always 1.</summary>
    public abstract bool HasIntercept { get; }

    /// <summary>The columns that labelled rows are read with, beside their features. Any that the encoding lacks are passed over.</summary>
    public string[] Kept { get; init; } = [];

    /// <summary>The features that are the bins of a numeric column, in ascending order: one range for each such column.</summary>
    public virtual IEnumerable<Range> Bins => [];

    /// <summary>The training data's own name for a column that a user gives by name or by number, or null if there is none.</summary>
    public abstract string? FindColumn(string name);

    /// <summary>A sentence that helps a user who has named a column that is not there.</summary>
    public abstract string SuggestColumn(string name);

    /// <summary>Whether a column that <see cref="FindColumn"/> finds gives features.</summary>
    public abstract bool IsFeature(string name);

    /// <summary>
    /// Reads a file with its labels and groups: all of it, or the rows that <paramref name="keep"/> picks by their number.
    /// </summary>
    public abstract Examples Read(DataFile file, TableDialect dialect, List<string> notes, Func<int, bool>? keep = null);

    /// <summary>Reads the features of every row, in batches and in bounded memory. The notes are whole only at the end.</summary>
    public abstract IEnumerable<SparseRows> Stream(DataFile file, TableDialect dialect, List<string> notes);
}
