using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// Scores one panel of <see cref="BitRows"/>. For each byte of a row, a table holds the sum of that byte's eight weights under each
/// of its 256 values, so a row is 16 look-ups. The tables take 16 kB, and stay in the first-level cache.
/// </summary>
internal static unsafe class ByteSums
{
    private const int Bytes = 16, Values = 256;

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Score(Vector128<uint>* rows, nint count, float* weights, float* scores)
    {
        float* space = stackalloc float[(Bytes * Values) + CacheLine.Floats], tables = CacheLine.Align(space);
        for (int place = 0; place < Bytes; place++)
        {
            Tabulate(weights + (8 * place), (Vector256<float>*)(tables + (Values * place)));
        }
        for (byte* b = (byte*)rows, end = (byte*)(rows + count); b < end; b += Bytes)
        {
            *scores++ += Four(tables, b, 0) + Four(tables, b, 4) + (Four(tables, b, 8) + Four(tables, b, 12));
        }
    }

    /// <summary>The three lowest bits span one vector, and each higher bit doubles the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Tabulate(float* w, Vector256<float>* table)
    {
        var low = Vector128.Create(0, w[0], w[1], w[0] + w[1]);
        var first = Vector256.Create(low, low + Vector128.Create(w[2]));
        Vector256<float> w3 = Vector256.Create(w[3]), w4 = Vector256.Create(w[4]);
        (table[0], table[1], table[2], table[3]) = (first, first + w3, first + w4, first + w3 + w4);
        for (nint bit = 5, filled = 4; bit < 8; bit++, filled *= 2)
        {
            var weight = Vector256.Create(w[bit]);
            for (Vector256<float>* from = table, to = table + filled; from < table + filled; from += 4, to += 4)
            {
                (to[0], to[1], to[2], to[3]) = (from[0] + weight, from[1] + weight, from[2] + weight, from[3] + weight);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Four(float* tables, byte* b, nint first) =>
        One(tables, b, first) + One(tables, b, first + 1) + One(tables, b, first + 2) + One(tables, b, first + 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float One(float* tables, byte* b, nint place) => (tables + (Values * place))[(nuint)b[place]];
}
