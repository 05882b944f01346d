using System.Runtime.InteropServices;

namespace Sfls.Data.Tables;

/// <summary>Numbers the values of a column as they turn up, whatever their letter case.</summary>
internal sealed class Vocabulary
{
    private readonly Dictionary<string, int> idOf = new(Labels.Comparer);
    private readonly Dictionary<string, int> spellings = [];

    public int Count => idOf.Count;

    public int Add(string value)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(spellings, value, out _)++;
        idOf.TryAdd(value, idOf.Count);
        return idOf[value];
    }

    /// <summary>The values in order, each as it was most often spelt.</summary>
    public string[] Sorted() => Labels.Sort([.. spellings
        .OrderByDescending(spelling => spelling.Value).ThenBy(spelling => spelling.Key, StringComparer.Ordinal)
        .Select(spelling => spelling.Key).Distinct(Labels.Comparer)]);

    /// <summary>The values that were added just once.</summary>
    public string[] Lone() =>
        [.. spellings.GroupBy(spelling => spelling.Key, Labels.Comparer).Where(value => value.Sum(s => s.Value) == 1)
            .Select(value => value.Key)];

    /// <summary>The values in order, and the place among them of each id. An id of -1 stays -1.</summary>
    public (string[] Values, int[] Places) Renumber(List<int> ids)
    {
        string[] values = Sorted();
        var placeOf = new int[values.Length];
        for (int place = 0; place < values.Length; place++)
        {
            placeOf[idOf[values[place]]] = place;
        }

        return (values, [.. ids.Select(id => id < 0 ? -1 : placeOf[id])]);
    }
}
