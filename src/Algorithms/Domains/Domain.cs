using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms;

/// <summary>The convex, bounded set that a problem's x lies in.</summary>
public abstract class Domain
{
    private protected Domain(int dimension) => Dimension = dimension;

    /// <summary>The length of x.</summary>
    public int Dimension { get; }

    /// <summary>Dx² of the paper: the range of ½|x|² over the domain.</summary>
    internal abstract double ProxRange { get; }

    /// <summary>The points with lower[j] ≤ x[j] ≤ upper[j].</summary>
    public static Domain Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) => new BoxDomain([.. lower], [.. upper]);

    /// <summary>The points within <paramref name="radius"/> of the origin.</summary>
    public static Domain Ball(int dimension, double radius) => new BallsDomain(dimension, 1, radius);

    internal abstract double[] Centre();

    internal abstract void Project(Span<double> x);

    /// <summary>Moves x to the nearest point of the domain in the norm sqrt(Σ metric[j] x[j]²).</summary>
    internal abstract void Project(Span<double> x, ReadOnlySpan<double> metric);

    /// <summary>The least value of slope·x over the domain.</summary>
    internal abstract double Minimum(ReadOnlySpan<double> slope);

    /// <summary>The <see cref="Minimum"/> of a mix of two slopes, by the second's share. It guides a search, and proves nothing.</summary>
    internal virtual Func<double, double> MinimumOfMix(double[] first, double[] second)
    {
        double[] mix = new double[first.Length];
        return share =>
        {
            Dense.Scale(mix, 1 - share, first);
            Dense.Add(mix, share, second);
            return Minimum(mix);
        };
    }

    /// <summary>How far coordinate j can move.</summary>
    internal abstract double Extent(int j);
}
