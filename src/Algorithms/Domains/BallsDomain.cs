using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Domains;

/// <summary>
/// One ball for each block of x. Blocks are interleaved, x[feature × Stride + block], so that a feature's classes sit side by side
/// in one vector. Lanes beyond the last block are padding, and stay zero.
/// </summary>
internal sealed class BallsDomain : Domain
{
    public BallsDomain(int width, int blocks, double radius) : base(checked(width * StrideOf(blocks)))
    {
        if (width < 1 || !double.IsFinite(radius) || radius <= 0)
        {
            throw new ArgumentException("A ball needs a positive dimension and a finite, positive radius.");
        }
        (Width, Blocks, Stride, Radius) = (width, blocks, StrideOf(blocks), radius);
    }

    public int Width { get; }

    public int Blocks { get; }

    public int Stride { get; }

    public double Radius { get; }

    internal override double ProxRange => Blocks * Radius * Radius / 2;

    internal override bool IsPolyhedron => false;

    public static int StrideOf(int blocks) => blocks == 1 ? 1 : (blocks + 3) / 4 * 4;

    internal override double[] Centre() => new double[Dimension];

    internal override void Project(Span<double> x)
    {
        Span<double> squares = stackalloc double[Stride];
        SquaredNorms(x, squares);
        bool outside = false;
        foreach (ref double square in squares)
        {
            outside |= square > Radius * Radius;
            // An overflowed norm must show as NaN, not shrink the block to zero.
            square = double.IsFinite(square) ? Radius / Math.Max(Radius, Math.Sqrt(square)) : double.NaN;
        }
        if (outside)
        {
            ScaleBlocks(x, squares);
        }
    }

    internal override void Project(Span<double> x, ReadOnlySpan<double> metric)
    {
        if (Blocks > 1)
        {
            throw new NotSupportedException("Interleaved blocks are projected in their own metric, one by one.");
        }
        MetricProjection.OntoBall(x, metric, Radius);
    }

    internal override double Minimum(ReadOnlySpan<double> slope)
    {
        Span<double> squares = stackalloc double[Stride];
        SquaredNorms(slope, squares);
        double least = 0;
        foreach (double square in squares)
        {
            least -= Radius * Math.Sqrt(square);
        }
        return least;
    }

    internal override Func<double, double> MinimumOfMix(double[] first, double[] second)
    {
        double[] firsts = Dots(first, first), crosses = Dots(first, second), seconds = Dots(second, second);
        return share =>
        {
            double rest = 1 - share, norms = 0;
            for (int lane = 0; lane < Blocks; lane++)
            {
                double square = (rest * rest * firsts[lane]) + (2 * rest * share * crosses[lane]) + (share * share * seconds[lane]);
                norms += Math.Sqrt(Math.Max(square, 0));
            }
            return -Radius * norms;
        };
    }

    internal override (double Low, double High) Bounds(int j) => j % Stride < Blocks ? (-Radius, Radius) : (0, 0);

    public void SquaredNorms(ReadOnlySpan<double> x, Span<double> squares) => Dots(x, x, squares);

    public double[] Dots(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double[] dots = new double[Stride];
        Dots(x, y, dots);
        return dots;
    }

    /// <summary>The product of each lane of <paramref name="x"/> with that of <paramref name="y"/>.</summary>
    private void Dots(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> dots)
    {
        if (Stride == 1)
        {
            dots[0] = Dense.Dot(x, y);
            return;
        }
        dots.Clear();
        Strided.AddProducts(x, y, dots[..Stride]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScaleBlocks(Span<double> x, ReadOnlySpan<double> factors)
    {
        if (Stride == 1)
        {
            Dense.Scale(x, factors[0], x);
            return;
        }
        for (int at = 0; at < x.Length; at += Stride)
        {
            for (int lane = 0; lane < factors.Length; lane += 4)
            {
                (Vector256.Create<double>(x[(at + lane)..]) * Vector256.Create(factors[lane..])).CopyTo(x[(at + lane)..]);
            }
        }
    }
}
