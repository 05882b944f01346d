using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>Scatters into one panel of <see cref="BitRows"/> in eight 512-bit registers, so that a row is eight masked adds.</summary>
internal static unsafe class BitPanel512
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(Vector128<uint>* rows, nint count, float* factors, float* sums)
    {
        var s = (Vector512<float>*)sums;
        Vector512<float> s0 = s[0], s1 = s[1], s2 = s[2], s3 = s[3], s4 = s[4], s5 = s[5], s6 = s[6], s7 = s[7];
        Vector512<uint> low = LowBits(), high = low << 16;
        for (uint* words = (uint*)rows, end = (uint*)(rows + count); words < end; words += 4)
        {
            Vector512<uint> m0 = Spread(words), m1 = Spread(words + 1), m2 = Spread(words + 2), m3 = Spread(words + 3);
            var factor = Vector512.Create(*factors++);
            (s0, s1) = (Add(s0, m0, low, factor), Add(s1, m0, high, factor));
            (s2, s3) = (Add(s2, m1, low, factor), Add(s3, m1, high, factor));
            (s4, s5) = (Add(s4, m2, low, factor), Add(s5, m2, high, factor));
            (s6, s7) = (Add(s6, m3, low, factor), Add(s7, m3, high, factor));
        }
        (s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]) = (s0, s1, s2, s3, s4, s5, s6, s7);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> LowBits() =>
        Vector512.Create(1u, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<uint> Spread(uint* word) => Vector512.Create(*word);

    /// <summary>Adds the term in the lanes whose bits are set in the word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Add(Vector512<float> sum, Vector512<uint> word, Vector512<uint> laneBits, Vector512<float> term) =>
        Vector512.ConditionalSelect((~Vector512.Equals(word & laneBits, Vector512<uint>.Zero)).AsSingle(), sum + term, sum);
}
