using Sfls.Common;
using Sfls.Data.Cells;

namespace Sfls.Data.Tables;

/// <summary>Sorts a table's rows into groups by one column.</summary>
internal sealed class GroupReader(Table table, int column, Grouping grouping)
{
    private readonly Vocabulary vocabulary = new();
    private readonly List<int> ids = [];

    public int Ungrouped { get; private set; }

    public void Add(CellReader row)
    {
        if (table.Category(row, column) is not { } value)
        {
            Ungrouped++;
            ids.Add(-1);
        }
        else if (grouping.Value is not null)
        {
            ids.Add(Labels.Comparer.Equals(value, grouping.Value) ? 0 : 1);
        }
        else
        {
            ids.Add(vocabulary.Add(value));
            if (vocabulary.Count > DataLimits.Groups)
            {
                throw row.Error($"column {Wording.Quote(grouping.Column)} makes more than {DataLimits.Groups} groups, "
                    + "which is the limit. Write 'group' as COLUMN=VALUE or COLUMN>=NUMBER to set some rows against the rest.");
            }
        }
    }

    public (string[] Names, int[] GroupOf) Finish()
    {
        string name = Wording.Printable(grouping.Column);
        if (grouping.Value is { } value)
        {
            return ([$"{name}={Wording.Printable(value)}", $"{name}!={Wording.Printable(value)}"], [.. ids]);
        }

        (string[] values, int[] groupOf) = vocabulary.Renumber(ids);
        return ([.. values.Select(each => $"{name}={Wording.Printable(each)}")], groupOf);
    }
}
