using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Sfls.Algorithms.Data;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// Rows of zeros and ones as bit masks, for one lane of weights. The whole batch goes by one panel of 128 weights at a time, so a
/// row costs a few vector adds for each panel, however many ones it has.
/// </summary>
internal sealed unsafe class BitRows : RowTable<float>
{
    private const int Panel = 128, WordsPerPanel = Panel / 32, CacheLine = 16;

    /// <summary>A panel costs about as much as this many sparse entries.</summary>
    private const int EntriesPerPanel = 6;

    private readonly SparseRows sparse;
    private readonly uint[] bits;
    private readonly int wordsPerRow;
    private readonly delegate*<uint*, nint, ReadOnlySpan<int>, float*, float*, void> scorePanel, scatterPanel;

    /// <summary>Wide rows use 512-bit vectors, which changes the speed and never the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BitRows(SparseRows rows, bool wide)
    {
        scorePanel = wide ? &BitPanel512.Score : &BitPanel256.Score;
        scatterPanel = wide ? &BitPanel512.Scatter : &BitPanel256.Scatter;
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

    public static bool Suit(SparseRows rows) => rows.Value is null && rows.Index.Length > (long)rows.Count * Panels(rows) * EntriesPerPanel;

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
        float* space = stackalloc float[Panel + CacheLine], panel = Aligned(space);
        scores[..rows.Length].Clear();
        fixed (uint* words = bits)
        fixed (float* score = scores)
        {
            for (int first = 0; first < sparse.Width; first += Panel)
            {
                // What is left beyond a short last panel does no harm, since no row has those bits.
                weights.Slice(first, Math.Min(Panel, sparse.Width - first)).CopyTo(new(panel, Panel));
                scorePanel(words + (first / 32), wordsPerRow, rows, panel, score);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<float> factors, int stride, Span<float> target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(stride, 1);
        float* space = stackalloc float[Panel + CacheLine], panel = Aligned(space);
        fixed (uint* words = bits)
        fixed (float* factor = factors[..rows.Length])
        {
            for (int first = 0; first < sparse.Width; first += Panel)
            {
                Span<float> sums = target.Slice(first, Math.Min(Panel, sparse.Width - first));
                sums.CopyTo(new(panel, Panel));
                scatterPanel(words + (first / 32), wordsPerRow, rows, factor, panel);
                new Span<float>(panel, sums.Length).CopyTo(sums);
            }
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

    private static float* Aligned(float* space) => (float*)(((nuint)space + 63) & ~(nuint)63);
}
