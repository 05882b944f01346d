using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Sfls.Algorithms.Problems.Inventory;

internal interface IOrderPolicy
{
    /// <summary>Sets the order at the end of a pair, for the state before it.</summary>
    void Choose(Span<double> pair);

    /// <summary>The expected discounted cost of following it from the start state.</summary>
    PolicyCost Simulate();
}

/// <summary>A policy's simulated cost, with a 95% interval.</summary>
internal sealed record PolicyCost(double Mean, double Low, double High, int Runs)
{
    public static PolicyCost Of(double[] runs)
    {
        RunningStatistics costs = new(runs);
        double margin = StudentT.InvCDF(0, 1, runs.Length - 1, 0.975) * costs.StandardDeviation / Math.Sqrt(runs.Length);
        return new(costs.Mean, costs.Mean - margin, costs.Mean + margin, runs.Length);
    }
}
