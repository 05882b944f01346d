using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Sources;

internal sealed class MemorySource(DataFile file, MemoryRows table, TableRequest request) : TableSource
{
    public override TableLayout Layout { get; } = ColumnNames.Layout(file, table.Names, new ColumnType[table.Names.Length], request.Notes);

    public override IEnumerable<CellReader> Rows()
    {
        var row = new CellBuffer(file, isText: false, table.Names.Length);
        foreach ((int index, object?[] cells) in table.Rows.Index())
        {
            row.Begin(index + 1);
            if (cells.Length != table.Names.Length)
            {
                throw row.Error($"the row has {Wording.Count(cells.Length, "cell")}, but there are {table.Names.Length} columns.");
            }

            for (int column = 0; column < cells.Length; column++)
            {
                row.Set(column, MemoryRows.Write(cells[column]));
            }

            yield return row;
        }
    }
}
