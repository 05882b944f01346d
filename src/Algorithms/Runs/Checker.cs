using MathNet.Numerics.Distributions;
using Sfls.Algorithms.Problems;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Runs;

/// <summary>Evaluates points: exactly where the problem can, and otherwise on fresh samples.</summary>
internal sealed class Checker(Problem problem, SolverSettings settings)
{
    private const int Batches = 100, SmallestBatch = 200, LargestBatch = 20_000;

    private long looks;

    /// <summary>How many threads an exact evaluation may use. It changes no result.</summary>
    public int Threads { get; set; } = 1;

    /// <summary>The probability with which all of a run's statistical checks hold together; null where they are exact.</summary>
    public double? Confidence => problem is IExactProblem ? null : 1 - settings.Delta;

    /// <summary>Takes ownership of x. A statistical check draws about <paramref name="samples"/> samples.</summary>
    public CheckedPoint Check(double[] x, long samples)
    {
        double[] values = new double[problem.Functions], margins = [];
        switch (problem)
        {
            case IParallelProblem parallel:
                parallel.Evaluate(x, values, Threads);
                break;
            case IExactProblem exact:
                exact.Evaluate(x, values);
                break;
            default:
                margins = Estimate(x, values, (int)Math.Clamp(samples / Batches, SmallestBatch, LargestBatch));
                break;
        }
        return Judge(x, values, margins);
    }

    /// <summary>An exact check that also gives a subgradient of the weighted sum of the functions.</summary>
    public CheckedPoint Linearise(double[] x, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        double[] values = new double[problem.Functions];
        gradient.Clear();
        ((ICertifiableProblem)problem).Linearise(x, weights, values, gradient);
        return Judge(x, values, []);
    }

    public void Transfer(StateArchive archive) => looks = archive.Value(looks);

    private CheckedPoint Judge(double[] x, double[] values, double[] margins)
    {
        double worst = values.Length == 1 ? 0 : double.NegativeInfinity;
        for (int i = 1; i < values.Length; i++)
        {
            worst = Math.Max(worst, values[i] - problem.Limits[i]);
        }
        return new(x, values, margins, worst);
    }

    /// <summary>
    /// Student's t on batch means. Look j may be wrong with probability δ / (j (j + 1)), which sums to δ over any number of
    /// looks.
    /// </summary>
    private double[] Estimate(double[] x, double[] values, int batch)
    {
        RandomSource fresh = new(settings.Seed ?? 0, ++looks);
        double[] means = new double[values.Length], squares = new double[values.Length];
        double[] noWeights = new double[values.Length], gradient = new double[x.Length];
        for (int n = 1; n <= Batches; n++)
        {
            Array.Clear(means);
            problem.Sample(x, noWeights, batch, fresh, means, gradient);
            for (int i = 0; i < values.Length; i++)
            {
                double deviation = means[i] - values[i];
                values[i] += deviation / n;
                squares[i] += deviation * (means[i] - values[i]);
            }
        }
        double risk = settings.Delta!.Value / (looks * (looks + 1.0)) / values.Length;
        double quantile = -StudentT.InvCDF(0, 1, Batches - 1, risk);
        double[] margins = Array.ConvertAll(squares, square => quantile * Math.Sqrt(square / (Batches - 1) / Batches));
        for (int i = 1; i < values.Length; i++)
        {
            values[i] += margins[i];
        }
        return margins;
    }
}
