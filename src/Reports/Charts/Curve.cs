namespace Sfls.Reports.Charts;

internal enum Mark { None, Marker, Cross }

internal readonly record struct ChartPoint(double X, double Y, Mark Mark = Mark.None)
{
    /// <summary>Intervals to draw through the point, if any.</summary>
    public (double Left, double Right, double Low, double High)? Intervals { get; init; }
}

/// <summary>One line of a chart.</summary>
internal sealed record Curve(string Name, Pen Pen, IEnumerable<ChartPoint> Points)
{
    /// <summary>Whether a line joins the points. Loose ones are all drawn, so their maker bounds them.</summary>
    public bool Joined { get; init; } = true;

    /// <summary>
    /// About <paramref name="limit"/> finite points. Each stretch keeps its ends, its extremes and a cross, so no spike is
    /// lost.
    /// </summary>
    public ChartPoint[] Thinned(int limit)
    {
        // Beyond this, an axis's own arithmetic overflows.
        const double Largest = 1e150;
        ChartPoint[] points = [.. Points.Where(point => Math.Abs(point.X) < Largest && Math.Abs(point.Y) < Largest)];
        if (points.Length <= limit || !Joined)
        {
            return points;
        }

        int stretch = (int)Math.Ceiling(3.0 * points.Length / limit);
        var kept = Enumerable.Range(0, points.Length).Chunk(stretch)
            .SelectMany(indices =>
                new[] { indices.MinBy(i => points[i].Y), indices.MaxBy(i => points[i].Y), indices.MaxBy(i => points[i].Mark) });
        return [.. kept.Append(0).Append(points.Length - 1).Distinct().Order().Select(i => points[i])];
    }
}
