using Sfls.Algorithms;

namespace Sfls.Tests.Support;

/// <summary>
/// Minimise E ½|x - (1, 1) - ξ|² over [-2, 2]², with E (x1 + x2 + η) ≤ limit and noise of deviation 0.1. For a limit of 1 the
/// optimum is at (½, ½), with value ¼ + 0.01 and multiplier ½.
/// </summary>
internal class SampledProjection(double limit = 1) : Problem(Domain.Box([-2, -2], [2, 2]), new Constraint("sum", limit))
{
    public const double Optimum = 0.26, Noise = 0.1;

    /// <summary>H(r), by symmetry attained at (t, t), where (1 - t)² + 0.01 - r = 2t - 1.</summary>
    public static double LevelFunction(double level) => (2 * (2 - Math.Sqrt(1.99 + level))) - 1;

    public override void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient)
    {
        for (int draw = 0; draw < batch; draw++)
        {
            for (int j = 0; j < 2; j++)
            {
                double error = x[j] - 1 - (Noise * random.NextNormal());
                values[0] += error * error / 2 / batch;
                gradient[j] += ((weights[0] * error) + weights[1]) / batch;
            }
            values[1] += (x[0] + x[1] + (Noise * random.NextNormal())) / batch;
        }
    }
}

/// <summary>The same problem, with its expectations known.</summary>
internal class ExactProjection(double limit = 1) : SampledProjection(limit), ICertifiableProblem
{
    public void Evaluate(ReadOnlySpan<double> x, Span<double> values) => Linearise(x, [0, 0], values, new double[2]);

    public virtual void Linearise(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient)
    {
        values[0] = ((Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - 1, 2)) / 2) + (Noise * Noise);
        values[1] = x[0] + x[1];
        (gradient[0], gradient[1]) = ((weights[0] * (x[0] - 1)) + weights[1], (weights[0] * (x[1] - 1)) + weights[1]);
    }
}
