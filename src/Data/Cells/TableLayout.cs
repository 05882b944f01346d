namespace Sfls.Data.Cells;

/// <summary>What a file says of a column, apart from its cells.</summary>
internal enum ColumnType
{
    Unknown,
    Number,
    Category,

    /// <summary>Row names, or a data frame's index.</summary>
    Index,

    /// <summary>Lists, maps or records. Its cells are given as empty.</summary>
    Nested,

    /// <summary>Of a type or an encoding that is not read. Its cells are given as empty.</summary>
    Unreadable,
}

/// <summary>How one file writes its table.</summary>
/// <param name="Names">The columns' names, all different. One that has none is called by its position, from 1.</param>
/// <param name="Types">What the file says of each column.</param>
internal sealed record TableLayout(string[] Names, ColumnType[] Types)
{
    /// <summary>What separates the cells of delimited text; a space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    public DecimalMark Decimal { get; init; } = DecimalMark.Point;

    /// <summary>The sheet of a workbook.</summary>
    public string? Sheet { get; init; }

    /// <summary>How many lines stand above the header, or above the first row.</summary>
    public int TitleLines { get; init; }

    /// <summary>Whether the file names its columns.</summary>
    public bool HasHeader { get; init; } = true;
}
