using System.Runtime.CompilerServices;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Classification;

/// <summary>
/// The penalty on a model's weights: ½ Σ size × weight², and for a binned column ½ stiffness × Σ (the step from bin to bin)², so that
/// its curve bends only where the rows insist. Weights lie at [feature × stride + class].
/// </summary>
internal sealed class Ridge
{
    /// <summary>Just enough to pin down what only the steps, or nothing, should restrain.</summary>
    private const double BinSize = 0.01, ConstantSize = 1e-3;

    /// <summary>With no penalty at all, separable rows would have no best weights.</summary>
    private const double LeastPenalty = 1e-6;

    public Ridge(SparseRows data, int[] rows, Range[] bins, double penalty)
    {
        Bins = bins;
        Penalty = Math.Max(LeastPenalty, penalty);
        Sizes = Variances(data, rows, out int[] counts);
        Counts = counts;
        foreach (Range range in bins)
        {
            Sizes.AsSpan(range).Fill(BinSize);
        }
        for (int feature = 0; feature < Sizes.Length; feature++)
        {
            Sizes[feature] *= Penalty;
        }
    }

    public double Penalty { get; }

    /// <summary>The features of each binned column.</summary>
    public Range[] Bins { get; }

    public double[] Sizes { get; }

    /// <summary>How many rows have each feature.</summary>
    public int[] Counts { get; }

    /// <summary>The stiffness under which a curve is expected to wander by about 1 in log-odds, however many bins it has.</summary>
    public double UsualStiffness(Range bins) => Penalty * (bins.End.Value - bins.Start.Value) / 2;

    /// <summary>Gives the penalty, and writes its gradient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(double[] weights, int stride, double[] stiffness, double[] gradient)
    {
        double twice = 0;
        for (int feature = 0, i = 0; feature < Sizes.Length; feature++)
        {
            double size = Sizes[feature], sum = 0;
            for (int lane = 0; lane < stride; lane++, i++)
            {
                gradient[i] = size * weights[i];
                sum += gradient[i] * weights[i];
            }
            twice += sum;
        }
        for (int column = 0; column < Bins.Length; column++)
        {
            for (int i = (Bins[column].Start.Value + 1) * stride; i < Bins[column].End.Value * stride; i++)
            {
                double step = weights[i] - weights[i - stride], pull = stiffness[column] * step;
                gradient[i] += pull;
                gradient[i - stride] -= pull;
                twice += pull * step;
            }
        }
        return twice / 2;
    }

    /// <summary>
    /// Each feature's variance, over the share of rows that have it, so that the penalty does not depend on its units. For a
    /// feature with one value besides 0, that value's square.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Variances(SparseRows data, int[] rows, out int[] counts)
    {
        // Sums are taken about each feature's first value, which keeps a large mean from swamping the variance.
        double[] firsts = new double[data.Width], sums = new double[data.Width], sizes = new double[data.Width];
        counts = new int[data.Width];
        foreach (int row in rows)
        {
            for (int entry = data.Start[row]; entry < data.Start[row + 1]; entry++)
            {
                int feature = data.Index[entry];
                if (counts[feature]++ == 0)
                {
                    firsts[feature] = data.ValueAt(entry);
                }
                double change = data.ValueAt(entry) - firsts[feature];
                sums[feature] += change;
                sizes[feature] += change * change;
            }
        }
        for (int feature = 0; feature < sizes.Length; feature++)
        {
            double count = Math.Max(1, counts[feature]), shift = sums[feature] / count, mean = firsts[feature] + shift;
            double size = sizes[feature] == 0
                ? mean * mean * (counts[feature] == rows.Length ? ConstantSize : 1)
                : (sizes[feature] / count) - (shift * shift) + (mean * mean * (1 - (count / rows.Length)));
            sizes[feature] = size > 0 ? size : 1;
        }
        return sizes;
    }
}
