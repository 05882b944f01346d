using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Adaptive;

/// <summary>The oracle for any problem, through its sampler: diagonal AdaGrad in x, and exponential weights in y.</summary>
internal sealed class SampledOracle(Problem problem, int batch) : AdaptiveOracle(problem)
{
    /// <summary>The share of a coordinate's range that AdaGrad's first step covers.</summary>
    private const double Reach = 0.05;

    /// <summary>No weight falls further behind than this logarithm, so a constraint that starts to bind is soon felt.</summary>
    private const double Floor = -10;

    private readonly Problem problem = problem;
    private readonly double[] gradient = new double[problem.Domain.Dimension], squares = new double[problem.Domain.Dimension];
    private readonly double[] metric = new double[problem.Domain.Dimension], payoffs = new double[problem.Functions], logY = new double[problem.Functions];
    private double variance;

    public override long RowsPerStep => 0;

    public override void Aim(double? level, double scale, double objectiveShare)
    {
        base.Aim(level, scale, objectiveShare);
        for (int i = First; i < logY.Length; i++)
        {
            logY[i] = Math.Log(Y[i]);
        }
    }

    public override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        archive.Fixed<double>(squares);
        archive.Fixed<double>(logY);
        variance = archive.Value(variance);
    }

    protected override void Move(RandomSource random)
    {
        Weigh();
        Array.Clear(payoffs);
        Array.Clear(gradient);
        problem.Sample(X, Weights, batch, random, payoffs, gradient);
        ToPayoffs(payoffs);
        for (int j = 0; j < X.Length; j++)
        {
            squares[j] += gradient[j] * gradient[j];
            metric[j] = Math.Sqrt(squares[j]) + 1e-100;
            X[j] -= Reach * problem.Domain.Extent(j) * gradient[j] / metric[j];
        }
        problem.Domain.Project(X, metric);

        double mean = Dense.Dot(Y, payoffs);
        for (int i = 0; i < Y.Length; i++)
        {
            variance += Y[i] * (payoffs[i] - mean) * (payoffs[i] - mean);
        }
        Dense.Add(logY, variance == 0 ? 0 : Math.Sqrt(Math.Log(Y.Length) / variance), payoffs);
        Softmax.Normalise(logY.AsSpan(First), Floor, Y.AsSpan(First));
    }

    protected override Minorant? EndCall(double[] weights) => null;
}
