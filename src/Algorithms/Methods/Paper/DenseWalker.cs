using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>Walks on any problem, through its sampler.</summary>
internal sealed class DenseWalker(Problem problem, int batch) : Walker
{
    private readonly double[] x = new double[problem.Domain.Dimension], g = new double[problem.Domain.Dimension];
    private readonly double[] pointSum = new double[problem.Domain.Dimension], gradientSum = new double[problem.Domain.Dimension];
    private double totalWeight, productSum;

    public override bool IsFinite => Dense.IsFinite(x) && double.IsFinite(productSum);

    public override void Reset(ReadOnlySpan<double> start)
    {
        start.CopyTo(x);
        Array.Clear(pointSum);
        Array.Clear(gradientSum);
        totalWeight = productSum = 0;
    }

    public override void Step(ReadOnlySpan<double> y, double weight, double length, RandomSource random, Span<double> values)
    {
        Array.Clear(g);
        problem.Sample(x, y, batch, random, values, g);
        totalWeight += weight;
        productSum += weight * Dense.Dot(g, x);
        Dense.Add(pointSum, weight, x);
        Dense.Add(gradientSum, weight, g);
        Dense.Add(x, -length, g);
        problem.Domain.Project(x);
    }

    public override double Means(Span<double> point, Span<double> gradient)
    {
        Dense.Scale(point, 1 / totalWeight, pointSum);
        Dense.Scale(gradient, 1 / totalWeight, gradientSum);
        return productSum / totalWeight;
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Fixed<double>(x);
        archive.Fixed<double>(pointSum);
        archive.Fixed<double>(gradientSum);
        (totalWeight, productSum) = (archive.Value(totalWeight), archive.Value(productSum));
    }
}
