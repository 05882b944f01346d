using Sfls.Data.Loading;

namespace Sfls.Algorithms;

/// <summary>A table that a problem is made from. Any number of threads may share it.</summary>
public sealed class InputTable
{
    private readonly ColumnTable table;

    internal InputTable(ColumnTable table) => this.table = table;

    /// <summary>The columns' names, in order. Without a header they are "1", "2" and so on.</summary>
    public IReadOnlyList<string> Columns => table.Names;

    /// <summary>The columns that mostly hold numbers, less any index.</summary>
    public IReadOnlyList<string> NumberColumns => Array.FindAll(table.Names, table.IsNumeric);

    /// <summary>How many rows there are.</summary>
    public int Rows => table.Rows;

    /// <summary>Reads a file in any format that the commands take.</summary>
    /// <exception cref="InputException">There is no such file, or it is not a table.</exception>
    public static InputTable Read(string path) => new(ColumnTable.Read(path));

    /// <summary>A copy of a column of numbers.</summary>
    /// <exception cref="InputException">There is no such column, or a cell is missing or is no number. It names the line.</exception>
    public double[] Numbers(string column) => [.. table.Numbers(column)];

    /// <summary>A column's cells as text, with null where one is missing.</summary>
    /// <exception cref="InputException">There is no such column.</exception>
    public IReadOnlyList<string?> Texts(string column) => table.Texts(column);
}
