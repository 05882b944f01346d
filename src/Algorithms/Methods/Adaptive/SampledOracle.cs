using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>The oracle for any problem, through its sampler: diagonal AdaGrad in x, and exponential weights in y.</summary>
internal sealed class SampledOracle(Problem problem, int batch) : AdaptiveOracle(problem)
{
    private const int Probes = 16;

    /// <summary>The weights' step, as a share of the one that theory gives for the worst case.</summary>
    private const double WeightRate = 0.5;

    private readonly Problem problem = problem;
    private readonly PointSteps steps = problem.IsWellScaled ? new DomainSteps(problem.Domain) : new LearnedSteps(problem.Domain);
    private readonly double[] gradient = new double[problem.Domain.Dimension];
    private readonly double[] payoffs = new double[problem.Functions], logY = new double[problem.Functions];
    private double variance, callVariance, callPayoff;
    private long totalSteps;

    /// <inheritdoc cref="PointSteps.Lengths"/>
    public double[] Lengths => steps.Lengths;

    /// <summary>The batches that <see cref="Remeasure"/> draws.</summary>
    public int ProbeBatches => problem.IsWellScaled || Units.Length == 1 ? 0 : 4 * Probes;

    public override void Start(double[] x, RandomSource random)
    {
        base.Start(x, random);
        steps.Start(x);
        MeasureUnits(x, random);
    }

    /// <summary>Where the variables' units are learnt, those of the constraints must keep up. It comes before the next aim.</summary>
    public void Remeasure(double[] x, RandomSource random)
    {
        if (ProbeBatches > 0)
        {
            MeasureUnits(x, random);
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
        steps.Transfer(archive);
        archive.Fixed<double>(logY);
        totalSteps = archive.Value(totalSteps);
        (variance, callVariance, callPayoff) = (archive.Value(variance), archive.Value(callVariance), archive.Value(callPayoff));
    }

    protected override void Move(RandomSource random)
    {
        Weigh();
        Array.Clear(payoffs);
        Array.Clear(gradient);
        problem.Sample(X, Weights, batch, random, payoffs, gradient);
        ToPayoffs(payoffs);
        steps.Move(X, gradient);

        double mean = Dense.Dot(Y, payoffs);
        callPayoff += mean;
        for (int i = 0; i < Y.Length; i++)
        {
            double spread = Y[i] * (payoffs[i] - mean) * (payoffs[i] - mean);
            variance += spread;
            callVariance += spread;
        }
        Dense.Add(logY, variance == 0 ? 0 : WeightRate * Math.Sqrt(Math.Log(Y.Length) / variance), payoffs);

        // A floor under the weights lets a constraint that starts to bind be felt soon. It sinks, so that its bias dies away.
        double floor = -Math.Max(10, Math.Log(++totalSteps * (Y.Length / 100.0)));
        Softmax.Normalise(logY.AsSpan(First), floor, Y.AsSpan(First));
    }

    protected override void EndCall(double[] mean)
    {
        bool travels = steps.EndCall(mean, Level is null ? Math.Max(0, callPayoff / Steps) : 0);
        double kept = travels ? PointSteps.Memory * variance : variance;
        // Learnt units change the size of the payoffs, so the variance sinks to what this call's payoffs would have made it.
        variance = problem.IsWellScaled ? kept : Math.Clamp(2 * callVariance * totalSteps / Steps, kept / 16, kept);
        (callVariance, callPayoff) = (0, 0);
    }

    /// <summary>Brings each constraint to the objective's units, keeping the multiplier that its weight stands for.</summary>
    private void MeasureUnits(double[] x, RandomSource random)
    {
        // A function that is flat nearby, such as an idle hinge, is measured further out.
        double[] near = Steepness(x, problem.IsWellScaled ? 1e-6 : 1e-2, random), far = Steepness(x, 0.5, random);
        // Where that is in doubt the constraints are left too weak, which ρ soon mends.
        double Size(int i) => near[i] > (i == 0 ? 0 : 1e-4 * far[i]) ? near[i] : far[i];
        for (int i = 1; i < Units.Length; i++)
        {
            if (Size(0) / Size(i) is var ratio and > 0 && double.IsFinite(ratio))
            {
                Y[i] *= Level is null ? 1 : Math.Clamp(Units[i] / ratio, 1e-3, 1e3);
                Units[i] = ratio;
            }
        }
    }

    /// <summary>How fast each function changes over random moves from x, each a share of the lengths, on equal samples.</summary>
    private double[] Steepness(double[] x, double share, RandomSource random)
    {
        double[] changes = new double[Y.Length], noWeights = new double[Y.Length], lengths = Lengths;
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] moved = [.. x.Select((value, j) => value + (share * lengths[j] * (random.NextDouble() - 0.5)))];
            double[] before = new double[Y.Length], after = new double[Y.Length];
            problem.Domain.Project(moved);
            ulong state = random.State;
            problem.Sample(x, noWeights, batch, random, before, new double[x.Length]);
            random.State = state;
            problem.Sample(moved, noWeights, batch, random, after, new double[x.Length]);
            Dense.Add(changes, 1 / share, [.. after.Zip(before, (a, b) => Math.Abs(a - b))]);
        }
        return changes;
    }
}
