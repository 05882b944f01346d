namespace Sfls.Algorithms.Domains;

internal sealed class BoxDomain : Domain
{
    public BoxDomain(double[] lower, double[] upper) : base(lower.Length)
    {
        if (lower.Length == 0 || lower.Length != upper.Length
            || lower.Where((low, j) => !(upper[j] - low >= 0)).Any())
        {
            throw new ArgumentException("A box needs a lower and an upper bound for each coordinate, the lower not above the upper.");
        }
        (Lower, Upper) = (lower, upper);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>A variable with an infinite bound starts as near to 0 as it may.</summary>
    internal override double[] Centre() =>
        [.. Lower.Zip(Upper, (low, high) => double.IsFinite(high - low) ? (low + high) / 2 : Math.Clamp(0, low, high))];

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
            least += slope[j] == 0 ? 0 : slope[j] * (slope[j] > 0 ? Lower[j] : Upper[j]);
        }
        return least;
    }

    internal override (double Low, double High) Bounds(int j) => (Lower[j], Upper[j]);
}
