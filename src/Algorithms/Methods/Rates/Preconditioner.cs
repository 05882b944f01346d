using System.Runtime.CompilerServices;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// An easily solved part of the penalised loss's Hessian, one class at a time: whole among the commonest features, tridiagonal along
/// each column's bins, and diagonal elsewhere. Its cost grows with the nonzeros, so wide data is no harder than narrow.
/// </summary>
internal sealed class Preconditioner
{
    private const int MostDense = 256, MostDenseEntries = 4_000_000;

    /// <summary>A row's curvature is taken as at least this, since rules may bring a row that is sure now to the boundary.</summary>
    private const double LeastCurvature = 1e-3;

    private readonly Sample sample;
    private readonly int[] dense;
    private readonly Cholesky[] blocks;
    private readonly double[] curvatures, pivots, stiffness;

    /// <param name="sample">The rows.</param>
    /// <param name="chances">The model's chances, at [row × stride + lane].</param>
    /// <param name="stiffness">That of each binned column. After a change to it, call <see cref="FactorBins"/>.</param>
    public Preconditioner(Sample sample, double[] chances, double[] stiffness)
    {
        this.sample = sample;
        this.stiffness = stiffness;
        dense = Commonest(sample);
        curvatures = new double[sample.Dimension];
        pivots = new double[sample.Dimension];
        blocks = new Cholesky[sample.Lanes];
        AddDiagonal(chances);
        for (int lane = 0; lane < blocks.Length; lane++)
        {
            blocks[lane] = new(DenseBlock(chances, lane), dense.Length);
        }
        FactorBins();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FactorBins()
    {
        int stride = sample.Stride;
        for (int i = 0; i < pivots.Length; i++)
        {
            pivots[i] = curvatures[i] + sample.Ridge.Sizes[i / stride];
        }
        for (int column = 0; column < stiffness.Length; column++)
        {
            (int start, int end) = Extent(column);
            for (int i = start + stride; i < end; i++)
            {
                pivots[i - stride] += stiffness[column];
                pivots[i] += stiffness[column] * (1 - (stiffness[column] / pivots[i - stride]));
            }
        }
    }

    /// <summary>Multiplies a vector by the inverse, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] vector)
    {
        int stride = sample.Stride;
        Span<double> part = stackalloc double[dense.Length];
        for (int lane = 0; lane < blocks.Length; lane++)
        {
            for (int j = 0; j < dense.Length; j++)
            {
                part[j] = vector[(dense[j] * stride) + lane];
            }
            blocks[lane].Solve(part);
            for (int j = 0; j < dense.Length; j++)
            {
                // The division by the pivots below is for the other features, so it is undone here.
                vector[(dense[j] * stride) + lane] = part[j] * pivots[(dense[j] * stride) + lane];
            }
        }
        for (int column = 0; column < stiffness.Length; column++)
        {
            (int start, int end) = Extent(column);
            for (int i = start + stride; i < end; i++)
            {
                vector[i] += stiffness[column] / pivots[i - stride] * vector[i - stride];
            }
            for (int i = end - stride - 1; i >= start; i--)
            {
                vector[i] += stiffness[column] / pivots[i + stride] * vector[i + stride];
            }
        }
        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] /= pivots[i];
        }
    }

    /// <summary>How many of a column's steps the rows determine, rather than the penalty: their effective degrees of freedom.</summary>
    public double FreeSteps(int column)
    {
        (int start, int end) = Extent(column);
        int stride = sample.Stride;
        double free = 0;
        for (int lane = 0; lane < blocks.Length; lane++)
        {
            // The diagonal of the inverse, by Takahashi's recurrence.
            double variance = 0;
            for (int i = end - stride + lane; i >= start; i -= stride)
            {
                double link = stiffness[column] / pivots[i];
                variance = (1 / pivots[i]) + (link * link * variance);
                free += curvatures[i] * variance;
            }
        }
        // A level for each class is no step.
        return Math.Max(0, free - blocks.Length);
    }

    private static int[] Commonest(Sample sample)
    {
        int[] counts = [.. sample.Ridge.Counts];
        foreach (Range bins in sample.Ridge.Bins)
        {
            counts.AsSpan(bins).Clear();
        }
        int most = Math.Min(MostDense, (int)Math.Sqrt(MostDenseEntries / sample.Lanes));
        // Among equals the last come first, as the intercept is last.
        return [.. Enumerable.Range(0, counts.Length).Where(feature => counts[feature] > 0).Reverse()
            .OrderByDescending(feature => counts[feature]).Take(most).Order()];
    }

    private static double Curvature(double chance) => (chance * (1 - chance)) + LeastCurvature;

    private (int Start, int End) Extent(int column) =>
        (sample.Ridge.Bins[column].Start.Value * sample.Stride, sample.Ridge.Bins[column].End.Value * sample.Stride);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDiagonal(double[] chances)
    {
        SparseRows data = sample.Data;
        int stride = sample.Stride, lanes = sample.Lanes;
        for (int r = 0; r < sample.Rows.Length; r++)
        {
            for (int entry = data.Start[sample.Rows[r]]; entry < data.Start[sample.Rows[r] + 1]; entry++)
            {
                double square = data.ValueAt(entry) * data.ValueAt(entry);
                for (int lane = 0; lane < lanes; lane++)
                {
                    curvatures[(data.Index[entry] * stride) + lane] += square * Curvature(chances[(r * stride) + lane]);
                }
            }
        }
    }

    /// <summary>The lower triangle, by rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] DenseBlock(double[] chances, int lane)
    {
        SparseRows data = sample.Data;
        int size = dense.Length;
        double[] block = new double[size * size];
        int[] placeOf = new int[data.Width];
        Array.Fill(placeOf, -1);
        for (int j = 0; j < size; j++)
        {
            placeOf[dense[j]] = j;
            block[(j * size) + j] = sample.Ridge.Sizes[dense[j]];
        }
        Span<int> places = stackalloc int[size];
        Span<double> values = stackalloc double[size];
        for (int r = 0; r < sample.Rows.Length; r++)
        {
            double curvature = Curvature(chances[(r * sample.Stride) + lane]);
            for (int entry = data.Start[sample.Rows[r]], count = 0; entry < data.Start[sample.Rows[r] + 1]; entry++)
            {
                if (placeOf[data.Index[entry]] is >= 0 and var place)
                {
                    places[count] = place;
                    values[count++] = data.ValueAt(entry);
                    double factor = curvature * data.ValueAt(entry);
                    Span<double> line = block.AsSpan(place * size, size);
                    for (int k = 0; k < count; k++)
                    {
                        line[places[k]] += factor * values[k];
                    }
                }
            }
        }
        return block;
    }
}
