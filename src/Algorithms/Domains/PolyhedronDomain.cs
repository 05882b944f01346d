using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Domains;

/// <summary>The points of a box that meet some linear equalities and inequalities.</summary>
internal sealed class PolyhedronDomain : Domain
{
    /// <summary>How far beyond the domain, in its own size, a point is put to find the end of a slope.</summary>
    private const double Far = 1e6;

    private readonly BoxDomain box;
    private readonly LinearRow[] rows;
    private readonly double[] ones;
    private readonly Lazy<double[]> centre;

    public PolyhedronDomain(BoxDomain box, LinearRow[] rows) : base(box.Dimension)
    {
        (this.box, this.rows) = (box, rows);
        ones = [.. Enumerable.Repeat(1.0, Dimension)];
        centre = new(FindCentre);
    }

    internal override IEnumerable<LinearRow> Rows => rows;

    internal override double[] Centre() => [.. centre.Value];

    internal override (double Low, double High) Bounds(int j) => box.Bounds(j);

    internal override void Project(Span<double> x) => Project(x, ones);

    /// <summary>Where rounding defeats the metric, a point that is in the domain matters more than the nearest one.</summary>
    internal override void Project(Span<double> x, ReadOnlySpan<double> metric)
    {
        if (Dense.IsFinite(x) && !TryProject(x, metric) && !TryProject(x, ones))
        {
            centre.Value.CopyTo(x);
        }
    }

    /// <summary>
    /// Any multipliers of the rows give a lower bound. Those of the projection of a point far down the slope are all but the best.
    /// </summary>
    internal override double Minimum(ReadOnlySpan<double> slope)
    {
        double plain = box.Minimum(slope), norm = Math.Sqrt(Dense.Dot(slope, slope));
        if (!(norm > 0) || !double.IsFinite(norm))
        {
            return plain;
        }
        double[] far = Centre(), tilted = [.. slope];
        double length = Far * (1 + Math.Sqrt(Dense.Dot(far, far))) / norm, offset = 0;
        Dense.Add(far, -length, slope);
        RowProjection projection = new(box, rows, ones, far);
        projection.Solve();
        foreach ((LinearRow row, double multiplier) in rows.Zip(projection.Multipliers))
        {
            Dense.Add(tilted, multiplier / length, row.Coefficients);
            offset += multiplier / length * row.Limit;
        }
        return box.Minimum(tilted) - offset is var bound && bound > plain ? bound : plain;
    }

    /// <summary>A point from far away arrives with few good digits, so it is projected again from where it landed.</summary>
    private bool TryProject(Span<double> x, ReadOnlySpan<double> metric)
    {
        double[] from = [.. x], weights = [.. metric];
        for (int pass = 0; pass < 3 && Dense.IsFinite(from); pass++)
        {
            RowProjection projection = new(box, rows, weights, from);
            bool arrived = projection.Solve();
            from = projection.Point;
            if (arrived)
            {
                from.CopyTo(x);
                return true;
            }
        }
        return false;
    }

    private double[] FindCentre()
    {
        double[] x = box.Centre();
        // The second metric puts variables of very different units on one footing.
        double[] sizes = [.. x.Select((_, j) => rows.Max(row => row.Coefficients[j] * row.Coefficients[j]) is > 0 and var size ? size : 1)];
        return TryProject(x, ones) || TryProject(x, sizes)
            ? x
            : throw new InputException("The domain is empty: no point within its bounds meets all of its linear conditions.");
    }
}
