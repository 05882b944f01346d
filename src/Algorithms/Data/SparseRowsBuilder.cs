using System.Runtime.InteropServices;

namespace Sfls.Algorithms.Data;

/// <summary>Collects rows entry by entry. The caller adds each row's entries in ascending order.</summary>
internal sealed class SparseRowsBuilder(int width, int expectedEntries = 0)
{
    private readonly List<int> _start = [0];
    private readonly List<int> _index = new(expectedEntries);
    private readonly List<double> _value = new(expectedEntries);

    public int Count => _start.Count - 1;

    public int Entries => _index.Count;

    public void Add(int feature, double value)
    {
        if (value != 0)
        {
            _index.Add(feature);
            _value.Add(value);
        }
    }

    public void EndRow() => _start.Add(_index.Count);

    public SparseRows Build() =>
        new(width, [.. _start], [.. _index], CollectionsMarshal.AsSpan(_value).ContainsAnyExcept(1.0) ? [.. _value] : null);
}
