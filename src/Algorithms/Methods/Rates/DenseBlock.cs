using System.Runtime.CompilerServices;
using Sfls.Algorithms.Numerics;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>One lane's Hessian of the loss, among some features and then the strata's offsets.</summary>
internal sealed class DenseBlock
{
    private readonly FittingSet set;
    private readonly int[] features;
    private readonly int lane, size;
    private readonly double[] lower;
    private Cholesky factors = new(0);

    /// <param name="set">The rows.</param>
    /// <param name="features">The features, ascending.</param>
    /// <param name="curvatures">The loss's, at [row × stride + lane].</param>
    /// <param name="lane">The lane.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public DenseBlock(FittingSet set, int[] features, double[] curvatures, int lane)
    {
        (this.set, this.features, this.lane) = (set, features, lane);
        size = features.Length + set.Strata.Count;
        lower = new double[size * size];
        SparseRows data = set.Data;
        int[] placeOf = new int[data.Width], places = new int[size];
        double[] values = new double[size];
        Array.Fill(placeOf, -1);
        for (int j = 0; j < features.Length; j++)
        {
            placeOf[features[j]] = j;
        }
        for (int r = 0; r < set.Rows.Length; r++)
        {
            int count = 0;
            for (int entry = data.Start[set.Rows[r]]; entry < data.Start[set.Rows[r] + 1]; entry++)
            {
                if (placeOf[data.Index[entry]] is >= 0 and var place)
                {
                    (places[count], values[count++]) = (place, data.ValueAt(entry));
                }
            }
            (places[count], values[count++]) = (features.Length + set.Strata.Of[r], 1);
            for (int i = 0; i < count; i++)
            {
                double factor = curvatures[(r * set.Stride) + lane] * values[i];
                Span<double> line = lower.AsSpan(places[i] * size, size);
                for (int k = 0; k <= i; k++)
                {
                    line[places[k]] += factor * values[k];
                }
            }
        }
    }

    /// <param name="sizes">The ridge on each feature.</param>
    /// <param name="offsetDamping">What is added to the offsets' curvature, as a share of it; null where they do not move.</param>
    public void Factorise(double[] sizes, double? offsetDamping)
    {
        factors = new(offsetDamping is null ? features.Length : size);
        for (int j = 0; j < factors.Size; j++)
        {
            Span<double> row = factors.Row(j);
            lower.AsSpan(j * size, j + 1).CopyTo(row);
            row[j] += j < features.Length ? sizes[features[j]] : offsetDamping!.Value * row[j];
        }
        factors.Factorise();
    }

    /// <summary>Writes the block's own part of the inverse times a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] vector, double[] result)
    {
        Span<double> part = stackalloc double[factors.Size];
        for (int j = 0; j < part.Length; j++)
        {
            part[j] = vector[Variable(j)];
        }
        factors.Solve(part);
        for (int j = 0; j < part.Length; j++)
        {
            result[Variable(j)] = part[j];
        }
    }

    /// <summary>The inverse's diagonal entry for the j-th feature: the posterior variance of its weight.</summary>
    public double Variance(int j)
    {
        Span<double> unit = stackalloc double[factors.Size];
        unit[j] = 1;
        factors.Solve(unit);
        return unit[j];
    }

    private int Variable(int j) => ((j < features.Length ? features[j] : set.Data.Width + j - features.Length) * set.Stride) + lane;
}
