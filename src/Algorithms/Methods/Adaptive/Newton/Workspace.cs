namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>One thread's scratch space. It holds nothing between jobs.</summary>
internal sealed class Workspace(int stride)
{
    private double[] input = [], output = [], moments = [];

    public int[] Rows { get; } = new int[PartTerms.ChunkRows(stride)];

    public double[] Scores { get; } = new double[PartTerms.ChunkRows(stride) * stride];

    public double[] Terms { get; } = new double[PartTerms.ChunkRows(stride) * stride];

    public double[] Bends { get; } = new double[PartTerms.ChunkRows(stride) * stride];

    /// <summary>Room for a vector that a shard reads, in its own coordinates.</summary>
    public Span<double> Input(int length) => Take(ref input, length);

    /// <summary>Room for one that it makes.</summary>
    public Span<double> Output(int length) => Take(ref output, length);

    /// <summary>Room for a shard's share of the dense Hessian.</summary>
    public Span<double> Moments(int length) => Take(ref moments, length);

    private static Span<double> Take(ref double[] space, int length)
    {
        if (space.Length < length)
        {
            // Pages that are never touched take no memory, so room to grow is free.
            space = GC.AllocateUninitializedArray<double>(length * 2);
        }
        return space.AsSpan(0, length);
    }
}
