using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>The lower triangle of a symmetric matrix, row after row.</summary>
internal static unsafe class Triangle
{
    /// <summary>The entries in that many rows, which is also where the next row starts.</summary>
    public static int Size(int rows) => rows * (rows + 1) / 2;

    /// <summary>Adds weight × v × vᵀ, for a sparse v with ascending indices. Its leading dense stretch goes by vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddOuter(Span<double> triangle, double weight, ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        nint count = indices.Length, leading = 0;
        fixed (double* first = triangle[..(count == 0 ? 0 : Size(indices[^1] + 1))], value = values[..indices.Length])
        fixed (int* index = indices)
        {
            while (leading < count && index[leading] == leading)
            {
                leading++;
            }
            for (nint p = 0; p < count; p++)
            {
                double* row = first + (index[p] * (index[p] + 1) >> 1);
                double factor = weight * value[p];
                nint q = 0;
                for (nint last = Math.Min(leading, p + 1) - 4; q <= last; q += 4)
                {
                    (Vector256.Load(row + q) + (factor * Vector256.Load(value + q))).Store(row + q);
                }
                for (; q < p; q += 2)
                {
                    row[index[q]] += factor * value[q];
                    row[index[q + 1]] += factor * value[q + 1];
                }
                if (q == p)
                {
                    row[index[q]] += factor * value[q];
                }
            }
        }
    }
}
