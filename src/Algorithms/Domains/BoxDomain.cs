namespace Sfls.Algorithms.Domains;

internal sealed class BoxDomain : Domain
{
    public BoxDomain(double[] lower, double[] upper) : base(lower.Length)
    {
        if (lower.Length == 0 || lower.Length != upper.Length
            || lower.Where((low, j) => !double.IsFinite(upper[j] - low) || low > upper[j]).Any())
        {
            throw new ArgumentException("A box needs a finite lower and upper bound for each coordinate, the lower not above the upper.");
        }
        (Lower, Upper) = (lower, upper);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    internal override double ProxRange =>
        Lower.Zip(Upper, (low, high) => Math.Max(low * low, high * high) - Math.Pow(Math.Clamp(0, low, high), 2)).Sum() / 2;

    internal override double[] Centre() => [.. Lower.Zip(Upper, (low, high) => (low + high) / 2)];

    internal override void Project(Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = Math.Clamp(x[j], Lower[j], Upper[j]);
        }
    }

    internal override void Project(Span<double> x, ReadOnlySpan<double> metric) => Project(x);

    internal override double Minimum(ReadOnlySpan<double> slope)
    {
        double least = 0;
        for (int j = 0; j < slope.Length; j++)
        {
            least += slope[j] * (slope[j] > 0 ? Lower[j] : Upper[j]);
        }
        return least;
    }

    internal override double Extent(int j) => Upper[j] - Lower[j];
}
