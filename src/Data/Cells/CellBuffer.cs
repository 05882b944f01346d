namespace Sfls.Data.Cells;

/// <summary>A row that a format fills in, cell by cell and in any order. A cell that is not set is empty.</summary>
internal sealed class CellBuffer(DataFile file, bool isText, int width) : CellReader(file, isText)
{
    private readonly (int Start, int Length)[] cells = new (int, int)[width];
    private char[] characters = new char[256];
    private int used;

    public void Begin(long line)
    {
        Line = line;
        used = 0;
        Array.Clear(cells);
    }

    public void Set(int column, ReadOnlySpan<char> cell)
    {
        cell = cell.Trim();
        if (used + cell.Length > characters.Length)
        {
            Array.Resize(ref characters, 2 * (used + cell.Length));
        }

        cell.CopyTo(characters.AsSpan(used));
        cells[column] = (used, cell.Length);
        used += cell.Length;
    }

    public override ReadOnlySpan<char> Text(int column) => characters.AsSpan(cells[column].Start, cells[column].Length);
}
