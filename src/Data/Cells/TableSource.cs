namespace Sfls.Data.Cells;

/// <summary>A table in one format. Its rows can be walked any number of times.</summary>
internal abstract class TableSource
{
    public abstract TableLayout Layout { get; }

    /// <summary>The rows of data, each with a cell for every column.</summary>
    public abstract IEnumerable<CellReader> Rows();
}
