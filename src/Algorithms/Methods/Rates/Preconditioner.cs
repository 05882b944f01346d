using System.Runtime.CompilerServices;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// An easily solved part of the penalised loss's Hessian, one class at a time: whole among the commonest features and the offsets,
/// tridiagonal along each column's bins, and diagonal elsewhere. Its cost grows with the nonzeros, so wide data is no harder than
/// narrow.
/// </summary>
internal sealed class Preconditioner
{
    private const int MostDense = 256, MostDenseEntries = 4_000_000;

    /// <summary>A row's curvature is taken as at least this, since rules may bring a row that is sure now to the boundary.</summary>
    private const double LeastCurvature = 1e-3;

    /// <summary>
    /// The diagonal takes rare features for independent, which overstates what the rows say of them. They count this much.
    /// </summary>
    private const double RareShare = 0.3;

    private readonly FittingSet set;
    private readonly Shrinkage shrinkage;
    private readonly int[] dense;
    private readonly DenseBlock[] blocks;
    private readonly double[] curvatures, pivots;

    /// <param name="set">The rows.</param>
    /// <param name="chances">The model's chances, at [row × stride + lane].</param>
    /// <param name="shrinkage">The penalty. Call <see cref="Factorise"/> first, and after any change to it.</param>
    public Preconditioner(FittingSet set, double[] chances, Shrinkage shrinkage)
    {
        this.set = set;
        this.shrinkage = shrinkage;
        dense = Commonest(set);
        curvatures = new double[set.Dimension];
        pivots = new double[set.Dimension];
        double[] ofRows = AddDiagonal(chances);
        blocks = [.. Enumerable.Range(0, set.Lanes).Select(lane => new DenseBlock(set, dense, ofRows, lane))];
    }

    private double[] Stiffness => shrinkage.Stiffness;

    /// <inheritdoc cref="DenseBlock.Factorise"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(double? offsetDamping)
    {
        int stride = set.Stride;
        Array.ForEach(blocks, block => block.Factorise(shrinkage.Sizes, offsetDamping));
        for (int i = 0; i < pivots.Length; i++)
        {
            pivots[i] = curvatures[i] + shrinkage.Sizes[i / stride];
        }
        for (int column = 0; column < Stiffness.Length; column++)
        {
            (int start, int end) = Extent(column);
            for (int i = start + stride; i < end; i++)
            {
                pivots[i - stride] += Stiffness[column];
                pivots[i] += Stiffness[column] * (1 - (Stiffness[column] / pivots[i - stride]));
            }
        }
    }

    /// <summary>Writes the inverse times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] vector, double[] result)
    {
        for (int i = 0; i < pivots.Length; i++)
        {
            result[i] = vector[i] / pivots[i];
        }
        result.AsSpan(pivots.Length).Clear();
        for (int lane = 0; lane < blocks.Length; lane++)
        {
            blocks[lane].Solve(vector, result);
            for (int column = 0; column < Stiffness.Length; column++)
            {
                SolveBins(column, lane, vector, result);
            }
        }
    }

    /// <summary>How many of a column's steps the rows determine, rather than the penalty: their effective degrees of freedom.</summary>
    public double FreeSteps(int column)
    {
        (int start, int end) = Extent(column);
        int stride = set.Stride;
        double free = 0;
        for (int lane = 0; lane < blocks.Length; lane++)
        {
            // The diagonal of the inverse, by Takahashi's recurrence.
            double variance = 0;
            for (int i = end - stride + lane; i >= start; i -= stride)
            {
                double link = Stiffness[column] / pivots[i];
                variance = (1 / pivots[i]) + (link * link * variance);
                free += curvatures[i] * variance;
            }
        }
        // A level for each class is no step.
        return Math.Max(0, free - blocks.Length);
    }

    /// <summary>The same for the features that the ridge shrinks.</summary>
    public double FreeFeatures()
    {
        double free = 0;
        for (int feature = 0; feature < set.Data.Width; feature++)
        {
            int place = Array.BinarySearch(dense, feature);
            for (int lane = 0; lane < blocks.Length && set.Ridge.IsShrunk[feature]; lane++)
            {
                double variance = place >= 0 ? blocks[lane].Variance(place) : 1 / pivots[(feature * set.Stride) + lane];
                free += (place >= 0 ? 1 : RareShare) * (1 - (shrinkage.Sizes[feature] * variance));
            }
        }
        return free;
    }

    private static int[] Commonest(FittingSet set)
    {
        int[] counts = [.. set.Ridge.Counts];
        foreach (Range bins in set.Ridge.Bins)
        {
            counts.AsSpan(bins).Clear();
        }
        int most = Math.Min(MostDense, (int)Math.Sqrt(MostDenseEntries / set.Lanes));
        // Among equals the last come first, as the intercept is last.
        return [.. Enumerable.Range(0, counts.Length).Where(feature => counts[feature] > 0).Reverse()
            .OrderByDescending(feature => counts[feature]).Take(most).Order()];
    }

    private (int Start, int End) Extent(int column) =>
        (set.Ridge.Bins[column].Start.Value * set.Stride, set.Ridge.Bins[column].End.Value * set.Stride);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveBins(int column, int lane, double[] vector, double[] result)
    {
        (int start, int end) = Extent(column);
        int stride = set.Stride;
        double stiffness = Stiffness[column], carried = 0, pull = 0, curvature = 0;
        for (int i = start + lane; i < end; i += stride)
        {
            result[i] = (vector[i] + (stiffness * carried)) / pivots[i];
            carried = result[i];
            pull += vector[i];
            curvature += curvatures[i] + shrinkage.Sizes[i / stride];
        }
        // Every column's bins can raise all scores, as the intercept does. Each takes only its share of that move.
        double surplus = pull / curvature * Stiffness.Length / (Stiffness.Length + 0.25);
        carried = 0;
        for (int i = end - stride + lane; i >= start; i -= stride)
        {
            carried = result[i] + (stiffness / pivots[i] * carried);
            result[i] = carried - surplus;
        }
    }

    /// <summary>Adds up each weight's curvature, and gives each row's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] AddDiagonal(double[] chances)
    {
        SparseRows data = set.Data;
        int stride = set.Stride, lanes = set.Lanes;
        double[] ofRows = new double[chances.Length];
        for (int r = 0; r < set.Rows.Length; r++)
        {
            for (int i = r * stride; i < (r * stride) + lanes; i++)
            {
                ofRows[i] = set.RowWeights[r] * ((chances[i] * (1 - chances[i])) + LeastCurvature);
            }
            for (int entry = data.Start[set.Rows[r]]; entry < data.Start[set.Rows[r] + 1]; entry++)
            {
                double square = data.ValueAt(entry) * data.ValueAt(entry);
                for (int lane = 0; lane < lanes; lane++)
                {
                    curvatures[(data.Index[entry] * stride) + lane] += square * ofRows[(r * stride) + lane];
                }
            }
        }
        return ofRows;
    }
}
