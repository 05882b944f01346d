using System.Runtime.CompilerServices;

namespace Sfls.Algorithms.Numerics;

/// <summary>Σ Values[k] x[Places[k]], with the places ascending, and the number that it is compared with.</summary>
internal sealed record SparseRow(int[] Places, double[] Values, double Target)
{
    public static SparseRow Of(double[] dense, double target)
    {
        List<int> places = [];
        for (int place = 0; place < dense.Length; place++)
        {
            if (dense[place] != 0)
            {
                places.Add(place);
            }
        }
        return new([.. places], [.. places.Select(place => dense[place])], target);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Dot(double[] x)
    {
        double sum = 0;
        for (int k = 0; k < Places.Length; k++)
        {
            sum += Values[k] * x[Places[k]];
        }
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(double[] sum, double factor)
    {
        for (int k = 0; k < Places.Length; k++)
        {
            sum[Places[k]] += factor * Values[k];
        }
    }

    /// <summary>Adds a multiple of its outer product to a matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSquareTo(Cholesky matrix, double factor)
    {
        for (int k = 0; k < Places.Length; k++)
        {
            Span<double> line = matrix.Row(Places[k]);
            ReadOnlySpan<int> places = Places.AsSpan(0, k + 1);
            ReadOnlySpan<double> values = Values.AsSpan(0, places.Length);
            double scaled = factor * Values[k];
            for (int l = 0; l < places.Length; l++)
            {
                line[places[l]] += scaled * values[l];
            }
        }
    }
}
