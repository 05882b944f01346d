using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms;

/// <summary>
/// A problem whose functions are means over the rows of a table. From what one row adds, it gets its samples, exact checks, proved
/// bounds, and budgets in passes.
/// </summary>
public abstract class DataProblem : Problem, ICertifiableProblem
{
    private readonly int rows;

    /// <summary>States where x lives, how many rows there are, and the limits that x must meet.</summary>
    protected DataProblem(Domain domain, int rows, params Constraint[] constraints) : base(domain, constraints)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        this.rows = rows;
    }

    internal sealed override long? RowsPerPass => rows;

    /// <summary>Draws rows, with replacement.</summary>
    public sealed override void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient)
    {
        ArgumentNullException.ThrowIfNull(random);
        for (int draw = 0; draw < batch; draw++)
        {
            AddRow(random.Next(rows), x, weights, values, gradient);
        }
        Dense.Scale(values, 1.0 / batch, values);
        Dense.Scale(gradient, 1.0 / batch, gradient);
    }

    /// <inheritdoc/>
    public void Evaluate(ReadOnlySpan<double> x, Span<double> values) => Linearise(x, new double[Functions], values, new double[x.Length]);

    /// <inheritdoc/>
    public void Linearise(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient)
    {
        for (int row = 0; row < rows; row++)
        {
            AddRow(row, x, weights, values, gradient);
        }
        Dense.Scale(values, 1.0 / rows, values);
        Dense.Scale(gradient, 1.0 / rows, gradient);
    }

    internal sealed override long RowsPerStep(int batch) => batch;

    /// <summary>Adds one row to two running sums.</summary>
    /// <param name="row">The row, from 0.</param>
    /// <param name="x">A point of the domain.</param>
    /// <param name="weights">A non-negative weight for each function.</param>
    /// <param name="values">Add the row's value of each function here: the objective, and then the constraints.</param>
    /// <param name="gradient">Add Σ weights[i] × (the row's subgradient of function i) here.</param>
    protected abstract void AddRow(
        int row, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient);
}
