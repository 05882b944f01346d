using System.Runtime.CompilerServices;
using Sfls.Data;

namespace Sfls.Algorithms.Problems.Classification;

/// <summary>What the ridge on a model's weights starts from: a size for each feature, in that feature's own units.</summary>
internal sealed class Ridge
{
    /// <summary>Just enough to pin down what only the steps, or nothing, should restrain.</summary>
    private const double BinSize = 0.01, ConstantSize = 1e-3;

    /// <summary>With no penalty at all, separable rows would have no best weights.</summary>
    private const double LeastPenalty = 1e-6;

    public Ridge(SparseRows data, int[] rows, double[]? weights, Range[] bins, double penalty)
    {
        Bins = bins;
        Penalty = Math.Max(LeastPenalty, penalty);
        Sizes = Variances(data, rows, weights, out int[] counts, out bool[] isConstant);
        Counts = counts;
        IsShrunk = Array.ConvertAll(isConstant, constant => !constant);
        foreach (Range range in bins)
        {
            Sizes.AsSpan(range).Fill(BinSize);
            IsShrunk.AsSpan(range).Clear();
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

    /// <summary>False for the features whose size only pins them down: bins, and constants such as the intercept.</summary>
    public bool[] IsShrunk { get; }

    /// <summary>How many rows have each feature.</summary>
    public int[] Counts { get; }

    /// <summary>The stiffness under which a curve is expected to wander by about 1 in log-odds, however many bins it has.</summary>
    public static double UsualStiffness(Range bins) => (bins.End.Value - bins.Start.Value) / 2.0;

    /// <summary>
    /// Each feature's variance, over the share of rows that have it, so that the penalty does not depend on its units. For a
    /// feature with one value besides 0, that value's square.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Variances(SparseRows data, int[] rows, double[]? weights, out int[] counts, out bool[] isConstant)
    {
        // Sums are taken about each feature's first value, which keeps a large mean from swamping the variance.
        double[] firsts = new double[data.Width], sums = new double[data.Width], sizes = new double[data.Width];
        counts = new int[data.Width];
        isConstant = new bool[data.Width];
        double[] masses = new double[data.Width];
        double total = 0;
        foreach (int row in rows)
        {
            double weight = weights?[row] ?? 1;
            total += weight;
            for (int entry = data.Start[row]; entry < data.Start[row + 1]; entry++)
            {
                int feature = data.Index[entry];
                if (counts[feature]++ == 0)
                {
                    firsts[feature] = data.ValueAt(entry);
                }
                double change = data.ValueAt(entry) - firsts[feature];
                masses[feature] += weight;
                sums[feature] += weight * change;
                sizes[feature] += weight * change * change;
            }
        }
        for (int feature = 0; feature < sizes.Length; feature++)
        {
            double count = counts[feature] > 0 ? masses[feature] : 1, shift = sums[feature] / count, mean = firsts[feature] + shift;
            isConstant[feature] = sizes[feature] == 0 && counts[feature] == rows.Length;
            double size = sizes[feature] == 0
                ? mean * mean * (isConstant[feature] ? ConstantSize : 1)
                : (sizes[feature] / count) - (shift * shift) + (mean * mean * (1 - (count / total)));
            sizes[feature] = size > 0 ? size : 1;
        }
        return sizes;
    }
}
