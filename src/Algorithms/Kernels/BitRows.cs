using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Sfls.Algorithms.Data;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// Rows of zeros and ones as bit masks, for one lane of weights. A panel of 128 weights sits in eight 512-bit registers while the
/// whole batch goes by, so a row costs eight masked adds and no lookups, however many ones it has.
/// </summary>
internal sealed unsafe class BitRows : RowTable<float>
{
    private const int Panel = 128, WordsPerPanel = Panel / 32;

    /// <summary>A panel costs about as much as this many sparse entries.</summary>
    private const int EntriesPerPanel = 6;

    private readonly SparseRows sparse;
    private readonly uint[] bits;
    private readonly int wordsPerRow;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BitRows(SparseRows rows)
    {
        (sparse, wordsPerRow) = (rows, Panels(rows) * WordsPerPanel);
        bits = new uint[rows.Count * wordsPerRow];
        for (int row = 0; row < rows.Count; row++)
        {
            foreach (int feature in rows.Index.AsSpan(rows.Start[row]..rows.Start[row + 1]))
            {
                bits[(row * wordsPerRow) + (feature / 32)] |= 1u << feature;
            }
        }
    }

    private static Vector512<uint> LowBits =>
        Vector512.Create(1u, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);

    public static bool Suit(SparseRows rows) =>
        Vector512.IsHardwareAccelerated && rows.Value is null && rows.Index.Length > (long)rows.Count * Panels(rows) * EntriesPerPanel;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Prefetch(ReadOnlySpan<int> rows)
    {
        fixed (uint* words = bits)
        {
            for (int b = 0; Sse.IsSupported && b < rows.Length; b++)
            {
                Sse.Prefetch0(words + ((nint)rows[b] * wordsPerRow));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Score(ReadOnlySpan<int> rows, ReadOnlySpan<float> weights, int stride, Span<float> scores)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(stride, 1);
        Vector512<float>* w = stackalloc Vector512<float>[8];
        scores = scores[..rows.Length];
        scores.Clear();
        for (int first = 0; first < sparse.Width; first += Panel)
        {
            new Span<float>(w, Panel).Clear();
            weights.Slice(first, Math.Min(Panel, sparse.Width - first)).CopyTo(new(w, Panel));
            Vector512<float> w0 = w[0], w1 = w[1], w2 = w[2], w3 = w[3], w4 = w[4], w5 = w[5], w6 = w[6], w7 = w[7];
            Vector512<uint> low = LowBits, high = LowBits << 16;
            for (int b = 0; b < rows.Length; b++)
            {
                ReadOnlySpan<uint> row = bits.AsSpan((rows[b] * wordsPerRow) + (first / 32), WordsPerPanel);
                Vector512<uint> m0 = Vector512.Create(row[0]), m1 = Vector512.Create(row[1]);
                Vector512<uint> m2 = Vector512.Create(row[2]), m3 = Vector512.Create(row[3]);
                Vector512<float> left = AddWhere(AddWhere(AddWhere(AddWhere(default, m0, low, w0), m1, low, w2), m2, low, w4), m3, low, w6);
                Vector512<float> right =
                    AddWhere(AddWhere(AddWhere(AddWhere(default, m0, high, w1), m1, high, w3), m2, high, w5), m3, high, w7);
                scores[b] += Total(left + right);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<float> factors, int stride, Span<float> target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(stride, 1);
        Vector512<float>* s = stackalloc Vector512<float>[8];
        for (int first = 0; first < sparse.Width; first += Panel)
        {
            Span<float> panel = target.Slice(first, Math.Min(Panel, sparse.Width - first));
            panel.CopyTo(new(s, Panel));
            Vector512<float> s0 = s[0], s1 = s[1], s2 = s[2], s3 = s[3], s4 = s[4], s5 = s[5], s6 = s[6], s7 = s[7];
            Vector512<uint> low = LowBits, high = LowBits << 16;
            for (int b = 0; b < rows.Length; b++)
            {
                ReadOnlySpan<uint> row = bits.AsSpan((rows[b] * wordsPerRow) + (first / 32), WordsPerPanel);
                Vector512<uint> m0 = Vector512.Create(row[0]), m1 = Vector512.Create(row[1]);
                Vector512<uint> m2 = Vector512.Create(row[2]), m3 = Vector512.Create(row[3]);
                var factor = Vector512.Create(factors[b]);
                (s0, s1) = (AddWhere(s0, m0, low, factor), AddWhere(s1, m0, high, factor));
                (s2, s3) = (AddWhere(s2, m1, low, factor), AddWhere(s3, m1, high, factor));
                (s4, s5) = (AddWhere(s4, m2, low, factor), AddWhere(s5, m2, high, factor));
                (s6, s7) = (AddWhere(s6, m3, low, factor), AddWhere(s7, m3, high, factor));
            }
            (s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]) = (s0, s1, s2, s3, s4, s5, s6, s7);
            new Span<float>(s, panel.Length).CopyTo(panel);
        }
    }

    public override int Touch(ReadOnlySpan<int> rows, Span<byte> marks, Span<int> list, int length)
    {
        // Rows dense enough for bit masks touch nearly every feature between them.
        for (int feature = 0; feature < sparse.Width; feature++)
        {
            list[feature] = feature;
        }
        marks.Fill(1);
        return sparse.Width;
    }

    private static int Panels(SparseRows rows) => (rows.Width + Panel - 1) / Panel;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> AddWhere(Vector512<float> sum, Vector512<uint> word, Vector512<uint> laneBits, Vector512<float> term) =>
        Vector512.ConditionalSelect((~Vector512.Equals(word & laneBits, Vector512<uint>.Zero)).AsSingle(), sum + term, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Total(Vector512<float> lanes)
    {
        Vector256<float> eight = lanes.GetLower() + lanes.GetUpper();
        Vector128<float> four = eight.GetLower() + eight.GetUpper();
        four += Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1));
        return four[0] + four[1];
    }
}
