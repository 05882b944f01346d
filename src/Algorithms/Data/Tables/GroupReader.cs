namespace Sfls.Algorithms.Data.Tables;

/// <summary>Sorts a table's rows into groups by one column.</summary>
internal sealed class GroupReader(Table table, int column, Grouping grouping)
{
    private readonly Vocabulary _values = new();
    private readonly List<int> _ids = [];

    public int Ungrouped { get; private set; }

    public void Add(CellReader row)
    {
        if (table.Category(row, column) is not { } value)
        {
            Ungrouped++;
            _ids.Add(-1);
        }
        else if (grouping.Value is not null)
        {
            _ids.Add(Labels.Comparer.Equals(value, grouping.Value) ? 0 : 1);
        }
        else
        {
            _ids.Add(_values.Add(value));
            if (_values.Count > DataLimits.Groups)
            {
                throw table.File.Error(row.Line, $"column {Wording.Quote(grouping.Column)} makes more than {DataLimits.Groups} groups, "
                    + "which is the limit. Write 'group' as COLUMN=VALUE to set one value against the rest.");
            }
        }
    }

    public (string[] Names, int[] GroupOf) Finish()
    {
        string name = Wording.Printable(grouping.Column);
        if (grouping.Value is { } value)
        {
            return ([$"{name}={Wording.Printable(value)}", $"{name}!={Wording.Printable(value)}"], [.. _ids]);
        }

        (string[] values, int[] groupOf) = _values.Renumber(_ids);
        return ([.. values.Select(each => $"{name}={Wording.Printable(each)}")], groupOf);
    }
}
