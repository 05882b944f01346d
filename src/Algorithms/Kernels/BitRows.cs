using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Data;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// Rows of zeros and ones as bit masks, for one lane of weights. The whole batch goes by one panel of 128 weights at a time, so a
/// row costs a few adds for each panel, however many ones it has.
/// </summary>
internal sealed unsafe class BitRows : RowTable<float>
{
    private const int Panel = 128, WordsPerPanel = Panel / 32;

    /// <summary>A panel costs about as much as this many sparse entries.</summary>
    private const int EntriesPerPanel = 6;

    private readonly SparseRows sparse;
    private readonly uint[] bits;
    private readonly int wordsPerRow;
    private readonly delegate*<Vector128<uint>*, nint, float*, float*, void> scatterPanel;

    /// <summary>Wide rows use 512-bit vectors, which changes the speed and never the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BitRows(SparseRows rows, bool wide)
    {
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

    /// <summary>Nothing is needed: <see cref="Gather"/> overlaps the cache misses.</summary>
    public override void Prefetch(ReadOnlySpan<int> rows)
    {
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Score(ReadOnlySpan<int> rows, ReadOnlySpan<float> weights, int stride, Span<float> scores)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(stride, 1);
        float* panel = stackalloc float[Panel];
        Vector128<uint>* batch = stackalloc Vector128<uint>[rows.Length];
        scores[..rows.Length].Clear();
        fixed (float* score = scores)
        {
            for (int first = 0; first < sparse.Width; first += Panel)
            {
                Gather(rows, first, batch);
                Fill(panel, weights[first..Math.Min(first + Panel, sparse.Width)]);
                ByteSums.Score(batch, rows.Length, panel, score);
            }
        }
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<float> factors, int stride, Span<float> target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(stride, 1);
        float* space = stackalloc float[Panel + CacheLine.Floats], panel = CacheLine.Align(space);
        Vector128<uint>* batch = stackalloc Vector128<uint>[rows.Length];
        fixed (float* factor = factors[..rows.Length])
        {
            for (int first = 0; first < sparse.Width; first += Panel)
            {
                Span<float> sums = target[first..Math.Min(first + Panel, sparse.Width)];
                Gather(rows, first, batch);
                Fill(panel, sums);
                scatterPanel(batch, rows.Length, factor, panel);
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

    /// <summary>Puts the rows' bits side by side. A cache line for each row would push the kernels' tables out of the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<int> rows, int firstFeature, Vector128<uint>* batch)
    {
        nint step = wordsPerRow;
        fixed (uint* words = bits.AsSpan(firstFeature / 32))
        {
            foreach (int row in rows)
            {
                *batch++ = Vector128.Load(words + (row * step));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fill(float* panel, ReadOnlySpan<float> numbers)
    {
        numbers.CopyTo(new(panel, Panel));
        new Span<float>(panel + numbers.Length, Panel - numbers.Length).Clear();
    }
}
