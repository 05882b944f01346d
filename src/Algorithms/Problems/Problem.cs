using System.Buffers;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems;
using Sfls.Data.Loading;

namespace Sfls.Algorithms;

/// <summary>A constraint: the expectation of one function must be at most <paramref name="Limit"/>.</summary>
/// <param name="Name">What results call it.</param>
/// <param name="Limit">The largest value allowed.</param>
public sealed record Constraint(string Name, double Limit);

/// <summary>
/// Minimise E F0(x, ξ) over a domain, subject to E Fi(x, ξ) ≤ limit i, with every Fi convex in x. Function 0 is the objective,
/// and the constraints follow in order. Several runs may use one problem at once, so it must keep no state between calls.
/// </summary>
/// <remarks>
/// A problem that can only be sampled is checked statistically. Implement <see cref="IExactProblem"/> for exact checks, and
/// <see cref="ICertifiableProblem"/> for proved lower bounds too.
/// </remarks>
public abstract class Problem
{
    /// <summary>States where x lives, and the limits that it must meet.</summary>
    protected Problem(Domain domain, params Constraint[] constraints)
    {
        if (Array.Find(constraints, constraint => !double.IsFinite(constraint.Limit)) is { } bad)
        {
            throw new ArgumentException($"The limit of '{bad.Name}' is not a finite number.", nameof(constraints));
        }
        (Domain, Constraints) = (domain, [.. constraints]);
        Limits = [0, .. constraints.Select(constraint => constraint.Limit)];
    }

    /// <summary>The set that x lies in.</summary>
    public Domain Domain { get; }

    /// <summary>The constraints, which are functions 1 to m.</summary>
    public IReadOnlyList<Constraint> Constraints { get; }

    /// <summary>The limit of each function, with 0 for the objective.</summary>
    internal double[] Limits { get; }

    internal int Functions => Limits.Length;

    internal ProblemTraits Traits => ProblemTraits.Of(this);

    /// <summary>The one method that can solve it, where those for convex expectations cannot.</summary>
    internal virtual Method? OwnMethod => null;

    /// <summary>What the user should know of how its files were read.</summary>
    internal IReadOnlyList<string> InputNotes { get => Data?.Notes ?? field; set; } = [];

    /// <summary>Whether the width of the domain is known to be the right unit for each variable.</summary>
    internal virtual bool IsWellScaled => false;

    /// <summary>The rows in one data pass, or null where there is no finite data.</summary>
    internal virtual long? RowsPerPass => null;

    /// <summary>The class of each block of x, for a multi-class problem.</summary>
    internal virtual string[]? Classes => null;

    /// <summary>The rows that it was built from, where it trains a classifier.</summary>
    internal virtual TrainingData? Data => null;

    /// <summary>A value that the objective is known never to fall below.</summary>
    internal virtual double ObjectiveFloor => double.NegativeInfinity;

    internal virtual PaperSettings PaperSettings => new(Tau: 0.1, Inner: 100, Batch: 64);

    /// <summary>The point that runs start from: by default, the centre of the domain. It need not be feasible.</summary>
    public virtual double[] Start() => Domain.Centre();

    /// <summary>Draws one mini-batch at <paramref name="x"/>. Both outputs arrive as zeros.</summary>
    /// <param name="x">A point of the domain.</param>
    /// <param name="weights">A non-negative weight for each function.</param>
    /// <param name="batch">How many samples to average.</param>
    /// <param name="random">The only source of randomness to use, so that runs repeat and resume exactly.</param>
    /// <param name="values">Receives the batch mean of each function, with no limit subtracted.</param>
    /// <param name="gradient">Receives the batch mean of Σ weights[i] × (a subgradient of Fi).</param>
    public abstract void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient);

    /// <summary>Each function's batch subgradient times a direction, for the batch that <see cref="Sample"/> would draw.</summary>
    internal virtual void SampleSlopes(
        ReadOnlySpan<double> x, ReadOnlySpan<double> direction, int batch, RandomSource random, Span<double> slopes)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent((2 * Functions) + x.Length);
        Span<double> only = buffer.AsSpan(0, Functions);
        Span<double> values = buffer.AsSpan(Functions, Functions), gradient = buffer.AsSpan(2 * Functions, x.Length);
        ulong state = random.State;
        for (int i = 0; i < Functions; i++)
        {
            Array.Clear(buffer);
            (only[i], random.State) = (1, state);
            Sample(x, only, batch, random, values, gradient);
            slopes[i] = Dense.Dot(gradient, direction);
        }
        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>The weights whose tangent planes prove the most, where the problem can find them without a method's help.</summary>
    internal virtual double[]? CertificateWeights() => null;

    internal virtual long RowsPerStep(int batch) => 0;

    /// <summary>A point as users see it, where the working layout differs.</summary>
    internal virtual double[] Present(double[] x) => x;
}

/// <summary>A problem whose expectations can be computed, so that feasibility is a fact and not an estimate.</summary>
public interface IExactProblem
{
    /// <summary>Writes the expectation of each function at <paramref name="x"/>. <paramref name="values"/> arrives as zeros.</summary>
    void Evaluate(ReadOnlySpan<double> x, Span<double> values);
}

/// <summary>A problem with exact subgradients, whose tangent planes prove lower bounds and infeasibility.</summary>
public interface ICertifiableProblem : IExactProblem
{
    /// <summary>As <see cref="Problem.Sample"/>, with expectations in place of batch means.</summary>
    void Linearise(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient);
}

/// <summary>A sampled problem that knows the range of its draws, so that its checks are valid for any number of samples.</summary>
public interface IRangedProblem
{
    /// <summary>The least and greatest value that one draw of a constraint's function can take at x, or null if unknown.</summary>
    /// <param name="constraint">The function, from 1, as in the values of <see cref="Problem.Sample"/>.</param>
    /// <param name="x">A point of the domain.</param>
    (double Low, double High)? Range(int constraint, ReadOnlySpan<double> x);
}

/// <summary>A problem that adds fields of its own to its results.</summary>
public interface IReportingProblem
{
    /// <summary>Describes a run's answer. Each value is a number, a flag, text, or a list or map of those.</summary>
    IReadOnlyDictionary<string, object> Report(ReadOnlySpan<double> x);
}
