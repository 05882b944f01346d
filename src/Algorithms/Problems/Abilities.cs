namespace Sfls.Algorithms.Problems;

/// <summary>An exact problem whose evaluation is long enough to share between threads.</summary>
internal interface IParallelProblem : IExactProblem
{
    /// <summary>Gives the same bits for any number of threads.</summary>
    void Evaluate(double[] x, double[] values, int threads);
}

/// <summary>A problem that can work out what the paper's theorems need to know.</summary>
internal interface IBoundedProblem
{
    ProblemBounds Bounds();
}

/// <summary>Sure bounds over the domain, for every sample: on the 2-norm of any subgradient, and on each function's value.</summary>
internal sealed record ProblemBounds(double GradientNorm, double[] Lowest, double[] Highest);
