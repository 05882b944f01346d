namespace Sfls.Algorithms.Domains;

internal sealed class ProductDomain : Domain
{
    private readonly (Domain Part, int First)[] parts;
    private readonly (double Low, double High)[] bounds;

    public ProductDomain(Domain[] parts) : base(parts.Sum(part => part.Dimension))
    {
        if (parts.Length == 0)
        {
            throw new ArgumentException("A product needs at least one part.", nameof(parts));
        }
        this.parts = [.. parts.Select((part, p) => (part, parts.Take(p).Sum(earlier => earlier.Dimension)))];
        bounds = [.. parts.SelectMany(part => Enumerable.Range(0, part.Dimension).Select(part.Bounds))];
    }

    internal override IEnumerable<LinearRow> Rows =>
        from placed in parts
        from row in placed.Part.Rows
        let after = Dimension - placed.First - placed.Part.Dimension
        select row with { Coefficients = [.. new double[placed.First], .. row.Coefficients, .. new double[after]] };

    internal override bool IsPolyhedron => parts.All(placed => placed.Part.IsPolyhedron);

    internal override double[] Centre() => [.. parts.SelectMany(placed => placed.Part.Centre())];

    internal override (double Low, double High) Bounds(int j) => bounds[j];

    internal override void Project(Span<double> x)
    {
        foreach ((Domain part, int first) in parts)
        {
            part.Project(x.Slice(first, part.Dimension));
        }
    }

    internal override void Project(Span<double> x, ReadOnlySpan<double> metric)
    {
        foreach ((Domain part, int first) in parts)
        {
            part.Project(x.Slice(first, part.Dimension), metric.Slice(first, part.Dimension));
        }
    }

    internal override double Minimum(ReadOnlySpan<double> slope)
    {
        double least = 0;
        foreach ((Domain part, int first) in parts)
        {
            least += part.Minimum(slope.Slice(first, part.Dimension));
        }
        return least;
    }
}
