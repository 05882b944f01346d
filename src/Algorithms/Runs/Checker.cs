using Sfls.Algorithms.Problems;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Runs;

/// <summary>Evaluates points: exactly where the problem can, and otherwise on fresh samples.</summary>
internal sealed class Checker(Problem problem, SolverSettings settings)
{
    private readonly SampleCheck sampling = new(problem, settings);

    /// <summary>How many threads an exact evaluation may use. It changes no result.</summary>
    public int Threads { get; set; } = 1;

    /// <summary>The probability with which all of a run's statistical checks hold together; null where they are exact.</summary>
    public double? Confidence => problem is IExactProblem ? null : 1 - settings.Delta;

    /// <summary>Takes ownership of x. A statistical check draws at least <paramref name="samples"/> samples.</summary>
    public CheckedPoint Check(double[] x, long samples)
    {
        double[] values = new double[problem.Functions];
        switch (problem)
        {
            case IParallelProblem parallel:
                parallel.Evaluate(x, values, Threads);
                break;
            case IExactProblem exact:
                exact.Evaluate(x, values);
                break;
            default:
                (double[] margins, Evidence[] evidence) = sampling.Estimate(x, values, samples);
                return Judge(x, values, margins) with { Evidence = evidence };
        }
        return Judge(x, values, []);
    }

    /// <summary>An exact check that also gives a subgradient of the weighted sum of the functions.</summary>
    public CheckedPoint Linearise(double[] x, ReadOnlySpan<double> weights, Span<double> gradient)
    {
        double[] values = new double[problem.Functions];
        gradient.Clear();
        ((ICertifiableProblem)problem).Linearise(x, weights, values, gradient);
        return Judge(x, values, []);
    }

    public void Transfer(StateArchive archive) => sampling.Transfer(archive);

    private CheckedPoint Judge(double[] x, double[] values, double[] margins)
    {
        double worst = values.Length == 1 ? 0 : double.NegativeInfinity;
        for (int i = 1; i < values.Length; i++)
        {
            worst = Math.Max(worst, values[i] - problem.Limits[i]);
        }
        return new(x, values, margins, worst);
    }
}
