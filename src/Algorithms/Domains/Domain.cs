using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms;

/// <summary>The convex set that a problem's x lies in. Every point that a run tries is in it, up to rounding.</summary>
public abstract class Domain
{
    private protected Domain(int dimension) => Dimension = dimension;

    /// <summary>The length of x.</summary>
    public int Dimension { get; }

    /// <summary>The name of each variable, which is empty for one that has none; or no names at all.</summary>
    internal IReadOnlyList<string> Names { get; private set; } = [];

    /// <summary>Dx² of the paper: the range of ½|x|² over the domain, or a bound on it.</summary>
    internal virtual double ProxRange => Enumerable.Range(0, Dimension).Select(Bounds).Sum(ends =>
        Math.Max(ends.Low * ends.Low, ends.High * ends.High) - Math.Pow(Math.Clamp(0, ends.Low, ends.High), 2)) / 2;

    /// <summary>The linear equalities and inequalities that every point meets, besides its <see cref="Bounds"/>.</summary>
    internal virtual IEnumerable<LinearRow> Rows => [];

    /// <summary>Whether the bounds and the rows describe it whole.</summary>
    internal virtual bool IsPolyhedron => true;

    /// <summary>The points with lower[j] ≤ x[j] ≤ upper[j]. A bound may be infinite.</summary>
    public static Domain Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) => new BoxDomain([.. lower], [.. upper]);

    /// <summary>The points within <paramref name="radius"/> of the origin.</summary>
    public static Domain Ball(int dimension, double radius) => new BallsDomain(dimension, 1, radius);

    /// <summary>Variables with no bounds.</summary>
    public static Domain Free(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        return Box([.. Enumerable.Repeat(double.NegativeInfinity, dimension)], [.. Enumerable.Repeat(double.PositiveInfinity, dimension)]);
    }

    /// <summary>Shares that are not negative, and add up to <paramref name="total"/>.</summary>
    public static Domain Simplex(int dimension, double total = 1) => new SimplexDomain(dimension, total);

    /// <summary>The first part's variables, then the second's, and so on, each within its own part.</summary>
    public static Domain Product(params Domain[] parts)
    {
        Domain product = new ProductDomain([.. parts]);
        return parts.All(part => part.Names.Count == 0)
            ? product
            : product.Named([.. parts.SelectMany(part => part.Names.Count > 0 ? part.Names : Enumerable.Repeat("", part.Dimension))]);
    }

    /// <summary>The points of this domain with coefficients·x = value. It must have no ball in it.</summary>
    public Domain WhereEqual(ReadOnlySpan<double> coefficients, double value) => Where(new([.. coefficients], value, IsEquality: true));

    /// <summary>The points of this domain with coefficients·x ≤ limit. It must have no ball in it.</summary>
    public Domain WhereAtMost(ReadOnlySpan<double> coefficients, double limit) => Where(new([.. coefficients], limit, IsEquality: false));

    /// <summary>The points of this domain with coefficients·x ≥ limit. It must have no ball in it.</summary>
    public Domain WhereAtLeast(ReadOnlySpan<double> coefficients, double limit) =>
        WhereAtMost(Array.ConvertAll(coefficients.ToArray(), coefficient => -coefficient), -limit);

    /// <summary>This domain with a name for each variable, under which results show it. An empty name leaves a variable out.</summary>
    public Domain Named(params IReadOnlyList<string> names)
    {
        if (names.Count != Dimension || names.Any(name => name is null))
        {
            throw new ArgumentException($"The domain needs a name for each of its {Dimension} variables.", nameof(names));
        }
        if (names.CountBy(name => name).FirstOrDefault(name => name is { Key: not "", Value: > 1 }).Key is { } repeated)
        {
            throw new ArgumentException($"Two variables are both named '{repeated}'.", nameof(names));
        }
        var named = (Domain)MemberwiseClone();
        named.Names = [.. names];
        return named;
    }

    internal abstract double[] Centre();

    /// <summary>The ends between which coordinate j stays. They may be infinite.</summary>
    internal abstract (double Low, double High) Bounds(int j);

    internal abstract void Project(Span<double> x);

    /// <summary>Moves x to the nearest point of the domain in the norm sqrt(Σ metric[j] x[j]²).</summary>
    internal abstract void Project(Span<double> x, ReadOnlySpan<double> metric);

    /// <summary>The least value of slope·x over the domain, or a lower bound on it. It may be -∞.</summary>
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
    internal double Extent(int j) => Bounds(j).High - Bounds(j).Low;

    private PolyhedronDomain Where(LinearRow row)
    {
        if (!IsPolyhedron)
        {
            throw new ArgumentException("Linear conditions cannot be put on a ball. Put them on the other parts of its product.");
        }
        if (row.Coefficients.Length != Dimension || !row.Coefficients.All(double.IsFinite) || !double.IsFinite(row.Limit))
        {
            throw new ArgumentException($"A linear condition needs a finite limit, and {Dimension} finite coefficients.");
        }
        (double Low, double High)[] ends = [.. Enumerable.Range(0, Dimension).Select(Bounds)];
        return new(new([.. ends.Select(end => end.Low)], [.. ends.Select(end => end.High)]), [.. Rows, row]) { Names = Names };
    }
}
