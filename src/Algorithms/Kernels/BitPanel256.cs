using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// Scatters into one panel of <see cref="BitRows"/> without mask registers: each byte of a row looks up its eight lanes' mask. It
/// adds in the order of <see cref="BitPanel512"/>, so both give the same bits.
/// </summary>
internal static unsafe class BitPanel256
{
    private static readonly Vector256<float>* Masks = MaskOfEachByte();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(Vector128<uint>* rows, nint count, float* factors, float* sums)
    {
        // Only half a panel fits in the registers.
        for (int half = 0; half < 2; half++)
        {
            Vector256<float>* s = (Vector256<float>*)sums + (8 * half), masks = Masks;
            Vector256<float> s0 = s[0], s1 = s[1], s2 = s[2], s3 = s[3], s4 = s[4], s5 = s[5], s6 = s[6], s7 = s[7];
            byte* b = (byte*)rows + (8 * half);
            for (nint i = 0; i < count; i++, b += 16)
            {
                var factor = Vector256.Create(factors[i]);
                (s0, s1) = (s0 + (factor & masks[b[0]]), s1 + (factor & masks[b[1]]));
                (s2, s3) = (s2 + (factor & masks[b[2]]), s3 + (factor & masks[b[3]]));
                (s4, s5) = (s4 + (factor & masks[b[4]]), s5 + (factor & masks[b[5]]));
                (s6, s7) = (s6 + (factor & masks[b[6]]), s7 + (factor & masks[b[7]]));
            }
            (s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]) = (s0, s1, s2, s3, s4, s5, s6, s7);
        }
    }

    /// <summary>Aligned, so that no mask straddles two cache lines. It lives as long as the process.</summary>
    private static Vector256<float>* MaskOfEachByte()
    {
        int* lanes = (int*)NativeMemory.AlignedAlloc(256 * 8 * sizeof(int), 64);
        for (int i = 0; i < 256 * 8; i++)
        {
            lanes[i] = -(((i / 8) >> (i % 8)) & 1);
        }
        return (Vector256<float>*)lanes;
    }
}
