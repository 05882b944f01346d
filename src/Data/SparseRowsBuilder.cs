using System.Runtime.InteropServices;

namespace Sfls.Data;

/// <summary>Collects rows entry by entry. The caller adds each row's entries in ascending order.</summary>
internal sealed class SparseRowsBuilder(int width, int expectedEntries = 0)
{
    private readonly List<int> starts = [0];
    private readonly List<int> indices = new(expectedEntries);
    private readonly List<double> values = new(expectedEntries);

    public int Count => starts.Count - 1;

    public int Entries => indices.Count;

    public void Add(int feature, double value)
    {
        if (value != 0)
        {
            indices.Add(feature);
            values.Add(value);
        }
    }

    public void EndRow() => starts.Add(indices.Count);

    public SparseRows Build() =>
        new(width, [.. starts], [.. indices], SparseRows.AreAllOnes(CollectionsMarshal.AsSpan(values)) ? null : [.. values]);
}
