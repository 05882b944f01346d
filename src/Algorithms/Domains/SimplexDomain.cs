namespace Sfls.Algorithms.Domains;

internal sealed class SimplexDomain : Domain
{
    private readonly double total;

    public SimplexDomain(int dimension, double total) : base(dimension) =>
        this.total = dimension >= 1 && double.IsFinite(total) && total > 0
        ? total
        : throw new ArgumentException("A simplex needs a positive dimension and a finite, positive total.");

    internal override IEnumerable<LinearRow> Rows => [new([.. Enumerable.Repeat(1.0, Dimension)], total, IsEquality: true)];

    internal override double[] Centre() => [.. Enumerable.Repeat(total / Dimension, Dimension)];

    internal override (double Low, double High) Bounds(int j) => (0, total);

    internal override void Project(Span<double> x) => Project(x, []);

    /// <summary>
    /// Michelot's method. The answer is max(0, x[j] - θ / metric[j]); θ is found for the shares still in play, and only rises as
    /// those that it makes negative drop out. No metric means an equal one.
    /// </summary>
    internal override void Project(Span<double> x, ReadOnlySpan<double> metric)
    {
        double theta = double.NegativeInfinity;
        for (double last = double.NaN; theta != last && !double.IsNaN(theta);)
        {
            double sum = 0, give = 0;
            for (int j = 0; j < x.Length; j++)
            {
                double weight = metric.IsEmpty ? 1 : metric[j];
                if (!(x[j] * weight < theta))
                {
                    sum += x[j];
                    give += 1 / weight;
                }
            }
            (last, theta) = (theta, Math.Max(theta, (sum - total) / give));
        }

        double reached = 0;
        int largest = 0;
        for (int j = 0; j < x.Length; j++)
        {
            largest = x[j] > x[largest] ? j : largest;
        }
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = Math.Max(0, x[j] - (theta / (metric.IsEmpty ? 1 : metric[j])));
            reached += x[j];
        }

        // From far away, the subtraction loses digits, or all of them.
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = reached == 0 ? (j == largest ? total : 0) : x[j] / reached * total;
        }
    }

    internal override double Minimum(ReadOnlySpan<double> slope) => total * System.Numerics.Tensors.TensorPrimitives.Min(slope);
}
