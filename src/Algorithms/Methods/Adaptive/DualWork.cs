using Sfls.Algorithms.Problems.Linear;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>Scratch space that the sources of one run share. It holds nothing between steps.</summary>
internal sealed class DualWork(IRowProblem problem)
{
    public int[] Rows { get; } = new int[LinearProblem.Chunk];

    public int[] Moved { get; } = new int[LinearProblem.Chunk];

    public double[] Scores { get; } = new double[LinearProblem.Chunk * problem.Balls.Stride];

    public double[] Factors { get; } = new double[LinearProblem.Chunk * problem.Balls.Stride];

    public double[][] Changes { get; } =
        [.. Enumerable.Range(0, problem.Sources.Max(source => source.Loss.Parts)).Select(_ => new double[problem.Balls.Dimension])];

    public double[] Extrapolation { get; } = new double[problem.Balls.Dimension];
}
