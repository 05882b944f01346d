using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>Steps in which each variable's unit is the width of the domain.</summary>
internal sealed class DomainSteps(Domain domain) : PointSteps
{
    private const double FirstDistance = 1e-6;

    private readonly double[] start = new double[domain.Dimension], squares = new double[domain.Dimension];
    private readonly double[] metric = new double[domain.Dimension];

    /// <summary>The furthest that x has been from its start: a root mean square, in shares of each coordinate's range.</summary>
    private double distance = FirstDistance;
    private double distanceAtCall;

    public override double[] Lengths { get; } = [.. Enumerable.Range(0, domain.Dimension).Select(domain.Extent)];

    public override void Start(double[] x) => x.CopyTo(start, 0);

    public override void Move(double[] x, double[] gradient)
    {
        double length = Reach * distance, travelled = 0;
        for (int j = 0; j < x.Length; j++)
        {
            squares[j] += gradient[j] * gradient[j];
            metric[j] = Math.Sqrt(squares[j]) + 1e-100;
            x[j] -= length * Lengths[j] * gradient[j] / metric[j];
        }
        domain.Project(x, metric);
        for (int j = 0; j < x.Length; j++)
        {
            double share = (x[j] - start[j]) / (Lengths[j] + 1e-100);
            travelled += share * share / x.Length;
        }
        distance = Math.Max(distance, Math.Sqrt(travelled));
    }

    public override bool EndCall(double[] mean, double excess)
    {
        bool travels = distance > Travelling * distanceAtCall;
        Dense.Scale(squares, travels ? Memory : 1, squares);
        distanceAtCall = distance;
        return travels;
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Fixed<double>(start);
        archive.Fixed<double>(squares);
        (distance, distanceAtCall) = (archive.Value(distance), archive.Value(distanceAtCall));
    }
}
