using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>
/// Some rows of one source, and the coordinates that they work in. Wide rows are copied with their features renumbered, so that
/// a shard pays only for the weights that it touches.
/// </summary>
internal sealed class ShardRows
{
    private const int WidestShared = 1000;

    private readonly int stride;

    /// <summary>The problem's number for each of the shard's features, ascending; null where they are the same.</summary>
    private readonly int[]? features;

    public ShardRows(Source source, int[] members, BallsDomain balls)
    {
        stride = balls.Stride;
        Signs = source.Loss.Signs is { } signs ? Array.ConvertAll(members, row => signs[row]) : [];
        Weights = source.Table.Weights is { } weights ? Array.ConvertAll(members, row => weights[row]) : [];
        if (balls.Width <= WidestShared)
        {
            (Rows, Table, Members) = (source.Table.Rows, source.Table.Exact, members);
            Dimension = balls.Dimension;
            return;
        }
        SparseRows copy = source.Table.Rows.Select(members);
        features = Renumber(copy.Index, balls.Width);
        Rows = new(features.Length, copy.Start, copy.Index, copy.Value);
        Table = RowTable.Exact(Rows);
        Members = [.. Enumerable.Range(0, members.Length)];
        Dimension = features.Length * stride;
    }

    public SparseRows Rows { get; }

    public RowTable<double> Table { get; }

    /// <summary>The shard's rows, as places in <see cref="Rows"/>.</summary>
    public int[] Members { get; }

    /// <summary>A sign for each member, or none.</summary>
    public sbyte[] Signs { get; }

    /// <summary>A weight for each member, or none.</summary>
    public double[] Weights { get; }

    /// <summary>The length of a vector in the shard's coordinates.</summary>
    public int Dimension { get; }

    public int Feature(int local) => features is null ? local : features[local];

    /// <summary>A vector of the problem in the shard's coordinates. It may use <paramref name="space"/>.</summary>
    public ReadOnlySpan<double> Gather(ReadOnlySpan<double> whole, Span<double> space)
    {
        if (features is null)
        {
            return whole;
        }
        Strided.Gather(features, stride, whole, space);
        return space[..Dimension];
    }

    /// <summary>whole += factor × local.</summary>
    public void AddTo(Span<double> whole, double factor, ReadOnlySpan<double> local)
    {
        if (features is null)
        {
            Dense.Add(whole, factor, local);
        }
        else
        {
            Strided.Add(features, stride, whole, factor, local);
        }
    }

    public double Dot(ReadOnlySpan<double> whole, ReadOnlySpan<double> local) =>
        features is null ? Dense.Dot(whole, local) : Strided.Dot(features, stride, whole, local);

    private static int[] Renumber(int[] index, int width)
    {
        int[] places = new int[width];
        foreach (int feature in index)
        {
            places[feature] = 1;
        }
        List<int> used = [];
        for (int feature = 0; feature < width; feature++)
        {
            if (places[feature] == 1)
            {
                places[feature] = used.Count;
                used.Add(feature);
            }
        }
        foreach (ref int feature in index.AsSpan())
        {
            feature = places[feature];
        }
        return [.. used];
    }
}
