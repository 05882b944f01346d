using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// Measures a change of weights by how far it moves the rows' scores, so that neither the features' units nor their correlations
/// slow the steps. In its own coordinates, [block × width + axis], the metric is diagonal and the balls are still balls.
/// </summary>
internal sealed class FeatureMetric
{
    /// <summary>Beyond this width a rotation would cost more than a batch, so only the units are undone.</summary>
    private const int WidestRotated = 400;

    private const double MostProducts = 2e8;

    private static readonly ConditionalWeakTable<IRowProblem, FeatureMetric> Known = [];

    private readonly BallsDomain balls;
    private readonly double[] weights, inverses;

    /// <summary>[feature × width + axis], or null where the axes are the features.</summary>
    private readonly double[]? axes;

    private FeatureMetric(IRowProblem problem)
    {
        balls = problem.Balls;
        int width = balls.Width;
        bool rotate = width <= WidestRotated;
        double[] moments = new double[rotate ? width * width : width];
        foreach (Source source in problem.Sources)
        {
            AddMoments(source, 1.0 / problem.Sources.Length, moments, rotate);
        }
        if (rotate && Dense.IsFinite(moments))
        {
            var eigen =
                DenseMatrix.Create(width, width, (i, j) => moments[(Math.Max(i, j) * width) + Math.Min(i, j)]).Evd(Symmetricity.Symmetric);
            axes = eigen.EigenVectors.ToRowMajorArray();
            moments = [.. eigen.EigenValues.Select(value => value.Real)];
        }
        // Directions that barely move a score are bounded by the radius instead.
        double ridge = (1 / (balls.Radius * balls.Radius)) + (rotate ? 1e-13 * moments.Max() : 0);
        weights = [.. moments.Take(width).Select(moment => Math.Max(moment, 0) + ridge)];
        // An overflowed moment must end the run as diverged, and not freeze its axis.
        inverses = Array.ConvertAll(weights, weight => double.IsFinite(weight) ? 1 / weight : double.NaN);
    }

    public static FeatureMetric Of(IRowProblem problem) => Known.GetValue(problem, key => new(key));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToAxes(ReadOnlySpan<double> byFeature, Span<double> byAxis)
    {
        (int width, int stride) = (balls.Width, balls.Stride);
        byAxis.Clear();
        for (int j = 0; j < width; j++)
        {
            for (int block = 0; block < balls.Blocks; block++)
            {
                double value = byFeature[(j * stride) + block];
                if (axes is null)
                {
                    byAxis[(block * width) + j] = value;
                }
                else if (value != 0)
                {
                    Dense.Add(byAxis.Slice(block * width, width), value, axes.AsSpan(j * width));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToFeatures(ReadOnlySpan<double> byAxis, Span<double> byFeature)
    {
        (int width, int stride) = (balls.Width, balls.Stride);
        for (int j = 0; j < width; j++)
        {
            for (int block = 0; block < balls.Blocks; block++)
            {
                byFeature[(j * stride) + block] =
                    axes is null ? byAxis[(block * width) + j] : Dense.Dot(byAxis.Slice(block * width, width), axes.AsSpan(j * width));
            }
        }
    }

    public double SquaredNorm(ReadOnlySpan<double> byAxis) => WeightedSquares(byAxis, weights);

    /// <summary>The size of a slope: the most that it can change a value over a move of size 1.</summary>
    public double SquaredDualNorm(ReadOnlySpan<double> byAxis) => WeightedSquares(byAxis, inverses);

    /// <summary>A projected step against a slope, both by axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(Span<double> point, double length, ReadOnlySpan<double> slope)
    {
        for (int at = 0; at < point.Length; at += weights.Length)
        {
            Span<double> block = point.Slice(at, weights.Length);
            for (int axis = 0; axis < block.Length; axis++)
            {
                block[axis] -= length * slope[at + axis] * inverses[axis];
            }
            MetricProjection.OntoBall(block, weights, balls.Radius);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double WeightedSquares(ReadOnlySpan<double> byAxis, double[] factors)
    {
        double sum = 0;
        for (int at = 0; at < byAxis.Length; at += factors.Length)
        {
            for (int axis = 0; axis < factors.Length; axis++)
            {
                sum += byAxis[at + axis] * byAxis[at + axis] * factors[axis];
            }
        }
        return sum;
    }

    /// <summary>Adds the mean of row × rowᵀ: its lower triangle, or its diagonal alone. Long dense data is thinned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddMoments(Source source, double share, double[] moments, bool full)
    {
        SparseRows rows = source.Table.Rows;
        double perRow = (double)rows.Index.Length / rows.Count;
        int every = full ? 1 + (int)(perRow * perRow * rows.Count / MostProducts) : 1;
        share /= (source.Rows.Length + every - 1) / every;
        for (int r = 0; r < source.Rows.Length; r += every)
        {
            int first = rows.Start[source.Rows[r]];
            ReadOnlySpan<int> index = rows.Index.AsSpan(first, rows.Start[source.Rows[r] + 1] - first);
            for (int p = 0; p < index.Length; p++)
            {
                double scaled = share * rows.ValueAt(first + p);
                Span<double> line = moments.AsSpan(full ? index[p] * rows.Width : 0);
                for (int q = full ? 0 : p; q <= p; q++)
                {
                    line[index[q]] += scaled * rows.ValueAt(first + q);
                }
            }
        }
    }
}
