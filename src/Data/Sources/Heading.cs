using Row = Sfls.Data.Sources.TableSample.Row;

namespace Sfls.Data.Sources;

/// <summary>The top of a grid: what stands above its data.</summary>
/// <param name="Header">The row that names the columns, if any.</param>
/// <param name="Cells">Each column's name as it is written, or empty.</param>
/// <param name="FirstLine">The line of the header, or else of the first row.</param>
/// <param name="Above">The titles and headers, which come again where files were joined end to end.</param>
/// <param name="Data">The sample's rows of data that have a cell for every column.</param>
internal sealed record Heading(Row? Header, string[] Cells, long FirstLine, Row[] Above, Row[] Data)
{
    public int Width => Cells.Length;

    /// <summary>The line on which the last title or header starts, or 0.</summary>
    public long LastLine { get; } = Above is [.., var last] ? last.Line : 0;
}
