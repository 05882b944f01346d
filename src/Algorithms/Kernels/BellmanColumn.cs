using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// One column of the inventory program, over all pairs: fixed[i] + factor × (excess[places[i]] - shared[i]).
/// It is never stored, since each batch of demands gives a new one.
/// </summary>
internal static unsafe class BellmanColumn
{
    /// <summary>Adds x times the column to the values, and returns weights·column. All spans hold a multiple of four pairs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Apply(
        double[] fixedPart, double factor, int[] places, ReadOnlySpan<double> excess, ReadOnlySpan<double> shared,
        double x, ReadOnlySpan<double> weights, Span<double> values)
    {
        int count = places.Length;
        Vector256<double> product = default;
        fixed (int* place = places)
        fixed (double* constant = fixedPart.AsSpan(0, count), table = excess,
            minus = shared[..count], y = weights[..count], v = values[..count])
        {
            for (nint i = 0; i < count; i += 4)
            {
                var plus = Vector256.Create(table[place[i]], table[place[i + 1]], table[place[i + 2]], table[place[i + 3]]);
                Vector256<double> column = Vector256.Load(constant + i) + (factor * (plus - Vector256.Load(minus + i)));
                (Vector256.Load(v + i) + (x * column)).Store(v + i);
                product += Vector256.Load(y + i) * column;
            }
        }
        return Dense.Total(product);
    }
}
