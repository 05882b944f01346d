using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>What an oracle call gives: the mean point x̄, the mean weights, and the estimates û and l̂ of the level function.</summary>
internal sealed record OracleAnswer(double[] X, double[] Y, double Upper, double Lower);

/// <summary>Stochastic mirror descent on min over x, max over y, of Σ y[i] (f[i](x) - limit[i]): the paper's Algorithms 2 and 3.</summary>
internal sealed class MirrorDescent(Problem problem, int batch, RandomSource random)
{
    private readonly Walker walker = Walker.For(problem, batch);
    private readonly double[] y = new double[problem.Functions], v = new double[problem.Functions], logY = new double[problem.Functions];
    private readonly double[] ySum = new double[problem.Functions], vSum = new double[problem.Functions];
    private double[]? meanGradient;
    private double? level;
    private double xRate, yRate, totalWeight, saddleSum;

    /// <summary>The steps of the call under way; 0 between calls.</summary>
    public long Steps { get; private set; }

    public bool IsFinite => walker.IsFinite && double.IsFinite(saddleSum) && Dense.IsFinite(logY);

    /// <summary>Phase I has no level, and leaves out function 0.</summary>
    private int First => level is null ? 1 : 0;

    /// <summary>Starts a call in which step t moves x and y by their rates over sqrt(t + 1). No weights means equal ones.</summary>
    public void Begin(double[] x, double[] weights, double? level, double xRate, double yRate)
    {
        (this.level, this.xRate, this.yRate, totalWeight, saddleSum) = (level, xRate, yRate, 0, 0);
        walker.Reset(x);
        for (int i = 0; i < logY.Length; i++)
        {
            (logY[i], ySum[i], vSum[i]) = (weights.Length == 0 || i < First ? 0 : Math.Log(weights[i]), 0, 0);
        }
    }

    public void Step()
    {
        double weight = 1 / Math.Sqrt(++Steps);
        y[0] = 0;
        Softmax.Normalise(logY.AsSpan(First), double.NegativeInfinity, y.AsSpan(First));
        Array.Clear(v);
        walker.Step(y, weight, xRate * weight, random, v);
        Dense.Add(v, -1, problem.Limits);
        v[0] -= level ?? v[0];
        totalWeight += weight;
        saddleSum += weight * Dense.Dot(y, v);
        Dense.Add(ySum, weight, y);
        Dense.Add(vSum, weight, v);
        Dense.Add(logY, yRate * weight, v);
    }

    /// <summary>Ends the call.</summary>
    public OracleAnswer Answer()
    {
        Steps = 0;
        double[] x = LargeArray.Unset<double>(problem.Domain.Dimension), meanY = new double[y.Length];
        meanGradient ??= new double[x.Length];
        double meanProduct = walker.Means(x, meanGradient);
        // A mean of points in the domain can leave it by rounding.
        problem.Domain.Project(x);
        Dense.Scale(meanY, 1 / totalWeight, ySum);
        double upper = double.NegativeInfinity;
        foreach (double sum in vSum.AsSpan(First))
        {
            upper = Math.Max(upper, sum / totalWeight);
        }
        return new(x, meanY, upper, (saddleSum / totalWeight) - meanProduct + problem.Domain.Minimum(meanGradient));
    }

    public void Transfer(StateArchive archive)
    {
        Steps = archive.Value(Steps);
        if (Steps == 0)
        {
            return;
        }
        (level, xRate, yRate) = (archive.Optional(level), archive.Value(xRate), archive.Value(yRate));
        (totalWeight, saddleSum) = (archive.Value(totalWeight), archive.Value(saddleSum));
        archive.Fixed<double>(logY);
        archive.Fixed<double>(ySum);
        archive.Fixed<double>(vSum);
        walker.Transfer(archive);
    }
}
