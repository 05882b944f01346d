using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>The oracle for any problem, through its sampler: diagonal AdaGrad in x, and exponential weights in y.</summary>
internal sealed class SampledOracle(Problem problem, int batch) : AdaptiveOracle(problem)
{
    /// <summary>
    /// AdaGrad's step, as a share of how far x has been from its start. Starting tiny costs little, since it grows geometrically.
    /// </summary>
    private const double Reach = 0.25;

    private const double FirstDistance = 1e-6;

    /// <summary>
    /// What is kept of the squared gradients and payoffs while x still travels, so that a steep start does not stunt later steps.
    /// </summary>
    private const double Memory = 0.25;

    private const int Probes = 16;

    /// <summary>The weights' step, as a share of the one that theory gives for the worst case.</summary>
    private const double WeightRate = 0.5;

    private readonly Problem problem = problem;
    private readonly double[] gradient = new double[problem.Domain.Dimension], squares = new double[problem.Domain.Dimension];
    private readonly double[] metric = new double[problem.Domain.Dimension];
    private readonly double[] payoffs = new double[problem.Functions], logY = new double[problem.Functions];
    private readonly double[] start = new double[problem.Domain.Dimension];

    /// <summary>The furthest that x has been from its start: a root mean square, in shares of each coordinate's range.</summary>
    private double distance = FirstDistance;
    private double variance, distanceAtCall;
    private long totalSteps;

    public override void Start(double[] x, RandomSource random)
    {
        base.Start(x, random);
        x.CopyTo(start, 0);

        // A function that is flat at the start, such as an idle hinge, is measured further out.
        double[] near = Steepness(1e-6, random), far = Steepness(0.5, random);
        // Where that is in doubt the constraints are left too weak, which ρ soon mends.
        double Size(int i) => near[i] > (i == 0 ? 0 : 1e-4 * far[i]) ? near[i] : far[i];
        for (int i = 1; i < Units.Length; i++)
        {
            Units[i] = Size(0) / Size(i) is var ratio and > 0 && double.IsFinite(ratio) ? ratio : 1;
        }
    }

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
        archive.Fixed<double>(start);
        totalSteps = archive.Value(totalSteps);
        (variance, distance, distanceAtCall) = (archive.Value(variance), archive.Value(distance), archive.Value(distanceAtCall));
    }

    protected override void Move(RandomSource random)
    {
        Weigh();
        Array.Clear(payoffs);
        Array.Clear(gradient);
        problem.Sample(X, Weights, batch, random, payoffs, gradient);
        ToPayoffs(payoffs);
        double length = Reach * distance, travelled = 0;
        for (int j = 0; j < X.Length; j++)
        {
            squares[j] += gradient[j] * gradient[j];
            metric[j] = Math.Sqrt(squares[j]) + 1e-100;
            X[j] -= length * problem.Domain.Extent(j) * gradient[j] / metric[j];
        }
        problem.Domain.Project(X, metric);
        for (int j = 0; j < X.Length; j++)
        {
            double share = (X[j] - start[j]) / (problem.Domain.Extent(j) + 1e-100);
            travelled += share * share / X.Length;
        }
        distance = Math.Max(distance, Math.Sqrt(travelled));

        double mean = Dense.Dot(Y, payoffs);
        for (int i = 0; i < Y.Length; i++)
        {
            variance += Y[i] * (payoffs[i] - mean) * (payoffs[i] - mean);
        }
        Dense.Add(logY, variance == 0 ? 0 : WeightRate * Math.Sqrt(Math.Log(Y.Length) / variance), payoffs);

        // A floor under the weights lets a constraint that starts to bind be felt soon. It sinks, so that its bias dies away.
        double floor = -Math.Max(10, Math.Log(++totalSteps * (Y.Length / 100.0)));
        Softmax.Normalise(logY.AsSpan(First), floor, Y.AsSpan(First));
    }

    protected override void EndCall()
    {
        double kept = distance > 1.1 * distanceAtCall ? Memory : 1;
        Dense.Scale(squares, kept, squares);
        (variance, distanceAtCall) = (variance * kept, distance);
    }

    /// <summary>How fast each function changes over random moves from the start, each a share of the domain, on equal samples.</summary>
    private double[] Steepness(double share, RandomSource random)
    {
        double[] changes = new double[Y.Length], noWeights = new double[Y.Length];
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] moved = [.. start.Select((value, j) => value + (share * problem.Domain.Extent(j) * (random.NextDouble() - 0.5)))];
            double[] before = new double[Y.Length], after = new double[Y.Length];
            problem.Domain.Project(moved);
            ulong state = random.State;
            problem.Sample(start, noWeights, batch, random, before, gradient);
            random.State = state;
            problem.Sample(moved, noWeights, batch, random, after, gradient);
            Dense.Add(changes, 1 / share, [.. after.Zip(before, (a, b) => Math.Abs(a - b))]);
        }
        return changes;
    }
}
