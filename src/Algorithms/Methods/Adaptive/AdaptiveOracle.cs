using System.Numerics.Tensors;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// Approaches the saddle point of y[0] (f0(x) - level) + ρ Σ y[i] (f[i](x) - limit[i]), with y in the simplex and no step size
/// given. Its state carries on from call to call: a call only changes the level and ρ, and starts new means.
/// </summary>
internal abstract class AdaptiveOracle(Problem problem)
{
    private readonly double[] pointSum = new double[problem.Domain.Dimension], weightSum = new double[problem.Functions];

    /// <summary>Null in phase I, where the objective has no weight.</summary>
    public double? Level { get; private set; }

    /// <summary>ρ, the common scale of the constraints.</summary>
    public double Scale { get; private set; } = 1;

    /// <summary>The steps of the call under way.</summary>
    public long Steps { get; private set; }

    /// <summary>The limits aimed at, which allow for sampling error where checks are statistical.</summary>
    public double[] Limits { get; } = [.. problem.Limits];

    public bool IsFinite => Dense.IsFinite(X) && Dense.IsFinite(Y);

    protected double[] X { get; } = new double[problem.Domain.Dimension];

    protected double[] Y { get; } = new double[problem.Functions];

    /// <summary>The factor that brings each function to the objective's units, apart from ρ.</summary>
    protected double[] Units { get; } = [.. Enumerable.Repeat(1.0, problem.Functions)];

    /// <summary>y[0], then ρ y[i] in each constraint's units.</summary>
    protected double[] Weights { get; } = new double[problem.Functions];

    protected int First => Level is null ? 1 : 0;

    public virtual void Start(double[] x, RandomSource random)
    {
        x.CopyTo(X, 0);
        Y.AsSpan(1).Fill(1.0 / Math.Max(1, Y.Length - 1));
    }

    /// <summary>Sets the next call's level and scale, keeping the multipliers that the weights stand for.</summary>
    public virtual void Aim(double? level, double scale, double objectiveShare)
    {
        double constraintShare = Y.Sum() - Y[0];
        if (Level is null && level is not null)
        {
            Y[0] = constraintShare == 0 ? 1 : constraintShare * objectiveShare / (1 - objectiveShare);
        }
        Dense.Scale(Y.AsSpan(1), Scale / scale, Y.AsSpan(1));
        Dense.Scale(Y, 1 / Y.Sum(), Y);
        (Level, Scale) = (level, scale);
    }

    /// <summary>The sum of the multipliers that some weights stand for, in the objective's units.</summary>
    public double TotalMultiplier(double[] weights) =>
        weights.Skip(1).Select((weight, i) => weight / Units[i + 1]).Sum() / (weights[0] + 1e-100);

    public void Step(RandomSource random)
    {
        Move(random);
        Dense.Add(pointSum, 1, X);
        Dense.Add(weightSum, 1, Weights);
        Steps++;
    }

    /// <summary>Ends the call: its mean point, and its mean weights.</summary>
    public (double[] X, double[] Weights) Answer()
    {
        double[] x = TakeMean(pointSum), weights = TakeMean(weightSum);
        problem.Domain.Project(x);
        EndCall(x);
        Steps = 0;
        return (x, weights);
    }

    public virtual void Transfer(StateArchive archive)
    {
        (Level, Scale, Steps) = (archive.Optional(Level), archive.Value(Scale), archive.Value(Steps));
        foreach (double[] vector in new[] { X, Y, Limits, Units, pointSum, weightSum })
        {
            archive.Fixed<double>(vector);
        }
    }

    /// <summary>Takes one step in x and y, and leaves in <see cref="Weights"/> those that it used for x.</summary>
    protected abstract void Move(RandomSource random);

    protected abstract void EndCall(double[] mean);

    protected void Weigh()
    {
        TensorPrimitives.Multiply<double>(Y, Units, Weights);
        Dense.Scale(Weights, Scale, Weights);
        Weights[0] = Y[0];
    }

    /// <summary>Turns the functions' values into the saddle function's gradient in y.</summary>
    protected void ToPayoffs(Span<double> values)
    {
        double objective = values[0] - Level ?? 0;
        Dense.Add(values, -1, Limits);
        TensorPrimitives.Multiply<double>(values, Units, values);
        Dense.Scale(values, Scale, values);
        values[0] = objective;
    }

    /// <summary>A sum's mean over the call's steps. The sum starts again.</summary>
    private double[] TakeMean(double[] sum)
    {
        double[] mean = new double[sum.Length];
        Dense.Scale(mean, 1.0 / Steps, sum);
        Array.Clear(sum);
        return mean;
    }
}
