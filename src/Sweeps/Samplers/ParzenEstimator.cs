namespace Sfls.Sweeps.Samplers;

/// <summary>A density on the unit cube: a weighted kernel at each of some points, and a uniform part that keeps it above 0.</summary>
internal sealed class ParzenEstimator
{
    private const double BelowOne = 1 - 1e-9;

    /// <summary>The share of a kernel that is spread over all the values of a key whose values have no order.</summary>
    private const double CategorySmoothing = 0.3;

    private readonly IReadOnlyList<Dimension> dimensions;
    private readonly double[][] points;
    private readonly double[] weights, bandwidths;
    private readonly double uniformWeight;

    private ParzenEstimator(IReadOnlyList<Dimension> dimensions, double[][] points, Func<int, double> weight, Func<int, double> bandwidth)
    {
        this.dimensions = dimensions;
        this.points = Array.ConvertAll(points, point => point.Select(Centred).ToArray());
        uniformWeight = 1.0 / (points.Length + 1);
        double total = Enumerable.Range(0, points.Length).Sum(weight);
        weights = [.. Enumerable.Range(0, points.Length).Select(i => (1 - uniformWeight) * weight(i) / total)];

        // A kernel must reach the next value of a list.
        bandwidths = [.. dimensions.Select((dimension, d) => Math.Max(bandwidth(d), 0.5 / dimension.Levels ?? 0))];
    }

    /// <summary>Equal weights, and a bandwidth that shrinks as <paramref name="observations"/> grow, by Scott's rule.</summary>
    public static ParzenEstimator Of(IReadOnlyList<Dimension> dimensions, double[][] points, int observations) =>
        new(dimensions, points, _ => 1, _ => Scott(dimensions, observations));

    /// <summary>Kernels that reach across a third of each range.</summary>
    public static ParzenEstimator OfWide(IReadOnlyList<Dimension> dimensions, double[][] points) =>
        new(dimensions, points, _ => 1, _ => 1.0 / 3);

    /// <summary>For points that come best first: the better weigh more, and the kernels narrow in a key that they agree on.</summary>
    public static ParzenEstimator OfRanked(IReadOnlyList<Dimension> dimensions, double[][] points, int observations)
    {
        double usual = Scott(dimensions, observations);
        double Spread(int d) =>
            points is [var best, _, ..] ? Math.Sqrt(points[1..].Average(point => Math.Pow(point[d] - best[d], 2))) : usual;
        return new(dimensions, points, rank => 1.0 / (rank + 1), d => Math.Clamp(Spread(d), usual / 3, usual));
    }

    /// <param name="uniform">Gives the random number in (0, 1) at a place of a stream.</param>
    public double[] Draw(Func<int, double> uniform)
    {
        double[]? centre = null;
        double left = uniform(0);
        for (int i = 0; i < points.Length && centre is null; i++)
        {
            centre = (left -= weights[i]) < 0 ? points[i] : null;
        }

        return [.. dimensions.Select((dimension, d) =>
        {
            double first = uniform((2 * dimension.Rank) + 1), second = uniform((2 * dimension.Rank) + 2);
            double normal = Math.Sqrt(-2 * Math.Log(first)) * Math.Cos(2 * Math.PI * second);

            // Clamping lets the ends of a range be tried exactly, and the best value is often there.
            return Centred(
                centre is null ? first
                : dimension.IsOrdered ? Math.Clamp(centre[d] + (bandwidths[d] * normal), 0, BelowOne)
                : second < CategorySmoothing ? first : centre[d],
                d);
        })];
    }

    public double Density(double[] at)
    {
        double density = uniformWeight;
        for (int i = 0; i < points.Length; i++)
        {
            double kernel = weights[i];
            for (int d = 0; d < at.Length; d++)
            {
                double distance = (at[d] - points[i][d]) / bandwidths[d];
                kernel *= dimensions[d].IsOrdered
                    ? Math.Exp(-distance * distance / 2) / (bandwidths[d] * Math.Sqrt(2 * Math.PI))
                    : CategorySmoothing + (distance == 0 ? (1 - CategorySmoothing) * dimensions[d].Levels!.Value : 0);
            }
            density += kernel;
        }
        return density;
    }

    private static double Scott(IReadOnlyList<Dimension> dimensions, int observations) =>
        0.2 * Math.Pow(Math.Max(1, observations), -1.0 / (dimensions.Count + 4));

    /// <summary>All the coordinates that give one value of a list become the middle one.</summary>
    private double Centred(double share, int d) => dimensions[d].Levels is { } levels ? (Math.Floor(share * levels) + 0.5) / levels : share;
}
