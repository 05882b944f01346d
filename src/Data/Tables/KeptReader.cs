using Sfls.Data.Cells;

namespace Sfls.Data.Tables;

/// <summary>Collects one column of a table as a <see cref="KeptColumn"/>.</summary>
internal sealed class KeptReader(string name, Table table, int column)
{
    private readonly Vocabulary vocabulary = new();
    private readonly List<int> ids = [];

    public string Name => name;

    public void Add(CellReader row) => ids.Add(table.Category(row, column) is { } value ? vocabulary.Add(value) : -1);

    public KeptColumn Finish()
    {
        (string[] values, int[] valueOf) = vocabulary.Renumber(ids);
        return new(values, valueOf);
    }
}
