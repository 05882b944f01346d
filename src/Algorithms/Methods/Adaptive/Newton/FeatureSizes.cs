using System.Runtime.CompilerServices;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>How often each feature is not zero in a sample, and how large it is then.</summary>
internal sealed class FeatureSizes
{
    public FeatureSizes(RowSample sample, int width)
    {
        Counts = new double[width];
        Squares = new double[width];
        sample.Sweep(
            (shard, work) => Measure(shard.Rows, work),
            (shard, work) =>
            {
                ShardRows rows = shard.Rows;
                Span<double> sums = work.Output(2 * rows.Rows.Width);
                for (int local = 0; local < rows.Rows.Width; local++)
                {
                    Counts[rows.Feature(local)] += sums[2 * local];
                    Squares[rows.Feature(local)] += sums[(2 * local) + 1];
                }
            });
        for (int feature = 0; feature < width; feature++)
        {
            Squares[feature] /= Math.Max(1, Counts[feature]);
        }
    }

    public double[] Counts { get; }

    /// <summary>The mean square of each feature's nonzero values.</summary>
    public double[] Squares { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Measure(ShardRows shard, Workspace work)
    {
        SparseRows rows = shard.Rows;
        Span<double> sums = work.Output(2 * rows.Width);
        sums.Clear();
        (int[] start, int[] index, double[]? values) = (rows.Start, rows.Index, rows.Value);
        foreach (int row in shard.Members)
        {
            for (int entry = start[row], end = start[row + 1]; entry < end; entry++)
            {
                sums[2 * index[entry]]++;
                sums[(2 * index[entry]) + 1] += values is null ? 1 : values[entry] * values[entry];
            }
        }
    }
}
