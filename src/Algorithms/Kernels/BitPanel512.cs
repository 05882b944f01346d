using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>One panel of <see cref="BitRows"/> in eight 512-bit registers, so that a row is eight masked adds.</summary>
internal static unsafe class BitPanel512
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Score(uint* bits, nint wordsPerRow, ReadOnlySpan<int> rows, float* weights, float* scores)
    {
        var w = (Vector512<float>*)weights;
        Vector512<float> w0 = w[0], w1 = w[1], w2 = w[2], w3 = w[3], w4 = w[4], w5 = w[5], w6 = w[6], w7 = w[7];
        Vector512<uint> low = LowBits(), high = low << 16;
        foreach (int row in rows)
        {
            uint* words = bits + (row * wordsPerRow);
            Vector512<uint> m0 = Spread(words), m1 = Spread(words + 1), m2 = Spread(words + 2), m3 = Spread(words + 3);
            Vector512<float> left = Add(Add(Add(Add(default, m0, low, w0), m1, low, w2), m2, low, w4), m3, low, w6);
            Vector512<float> right = Add(Add(Add(Add(default, m0, high, w1), m1, high, w3), m2, high, w5), m3, high, w7);
            Vector512<float> both = left + right;
            *scores++ += BitPanel256.Total(both.GetLower() + both.GetUpper());
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scatter(uint* bits, nint wordsPerRow, ReadOnlySpan<int> rows, float* factors, float* sums)
    {
        var s = (Vector512<float>*)sums;
        Vector512<float> s0 = s[0], s1 = s[1], s2 = s[2], s3 = s[3], s4 = s[4], s5 = s[5], s6 = s[6], s7 = s[7];
        Vector512<uint> low = LowBits(), high = low << 16;
        foreach (int row in rows)
        {
            uint* words = bits + (row * wordsPerRow);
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
