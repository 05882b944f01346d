using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>The x side of mirror descent: samples at a point, steps away from it, and keeps the weighted means.</summary>
internal abstract class Walker
{
    public abstract bool IsFinite { get; }

    public static Walker For(Problem problem, int batch) =>
        problem is IRowProblem rows ? new RowWalker(rows, batch) : new DenseWalker(problem, batch);

    public abstract void Reset(ReadOnlySpan<double> start);

    /// <summary>Writes a batch's values at x, counts x in the means with <paramref name="weight"/>, and takes a projected step.</summary>
    public abstract void Step(ReadOnlySpan<double> y, double weight, double length, RandomSource random, Span<double> values);

    /// <summary>Writes the means of the points and of the gradients, and returns the mean of gradient·point.</summary>
    public abstract double Means(Span<double> point, Span<double> gradient);

    public abstract void Transfer(StateArchive archive);
}
