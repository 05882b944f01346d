using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>The adaptive method for a problem that is known through its sampler. The best feasible objective is the next level.</summary>
internal class SampledSolver(Problem problem, SolverSettings settings) : AdaptiveSolver(problem, settings)
{
    /// <summary>The objective's share of y, which is about the share of the gap that one level closes.</summary>
    private const double ObjectiveShare = 0.7;

    private const double SmallestScale = 0.1, LargestScale = 1e6;

    // Calls grow, up to a point, so that evaluations take an ever smaller share of the work.
    private const double FirstSteps = 100, Growth = 1.1, MostGrowth = 20;

    private readonly SampledOracle oracle = new(problem, settings.Batch!.Value);
    private long calls;

    /// <summary>A call ends with up to two evaluations, and then the oracle's probes unless it was cut short.</summary>
    protected override long RowsNeeded =>
        ((oracle.Steps + 1 >= CallLength ? 1 + oracle.ProbeBatches : 1) * RowsPerStep) + (2 * RowsPerPass);

    /// <inheritdoc cref="PointSteps.Lengths"/>
    protected double[] Lengths => oracle.Lengths;

    private long RowsPerStep => Problem.RowsPerStep(Settings.Batch!.Value);

    private long CallLength =>
        (long)(Math.Min(MostGrowth, Math.Pow(Growth, calls)) * Math.Max(FirstSteps, RowsPerPass / Math.Max(1, RowsPerStep)));

    protected override void Begin(CheckedPoint start)
    {
        base.Begin(start);
        oracle.Start(start.X, Random);
        oracle.Aim(start.Feasible ? start.Level : null, 1, ObjectiveShare);
    }

    protected override void Step()
    {
        oracle.Step(Random);
        Rows += RowsPerStep;
        if (!oracle.IsFinite)
        {
            End(RunStatus.Diverged);
        }
        else if (oracle.Steps >= CallLength)
        {
            EndCall(isLast: false);
            Outer++;
            calls++;
        }
    }

    protected override void Close()
    {
        if (oracle.Steps > 0)
        {
            EndCall(isLast: true);
        }
    }

    protected override void Transfer(StateArchive archive, int version)
    {
        base.Transfer(archive, version);
        oracle.Transfer(archive);
        calls = archive.Value(calls);
    }

    /// <summary>Hears that a call's point has been checked, and that more steps may follow.</summary>
    protected virtual void AfterCall()
    {
    }

    private void EndCall(bool isLast)
    {
        (double[] mean, double[] weights) = oracle.Answer();
        CheckedPoint point = Problem is ICertifiableProblem ? Certify(mean, weights) : Check(mean, counted: true);
        if (Ended)
        {
            return;
        }
        if (!isLast)
        {
            AfterCall();
        }
        Conclude(point, oracle.Level, weights, worthwhile: 0);
        for (int i = 1; i < oracle.Limits.Length; i++)
        {
            oracle.Limits[i] = Problem.Limits[i] - point.Margin(i);
        }
        double scale = NextScale(weights);
        if (!isLast)
        {
            oracle.Remeasure(mean, Random);
            Rows += oracle.ProbeBatches * RowsPerStep;
        }
        oracle.Aim(Best.Feasible ? Best.Level : null, scale, ObjectiveShare);
    }

    private CheckedPoint Certify(double[] x, double[] weights)
    {
        (CheckedPoint point, Minorant plane) = Tangent(x, Problem.CertificateWeights() ?? weights, counted: true);
        if (!Ended)
        {
            Certificate.Offer(plane);
        }
        if (!Ended && Certificate.ProvesInfeasible)
        {
            NarrowConflict(point);
        }
        return point;
    }

    /// <summary>Tries the proof again without the limits that the point meets, so that it blames no more of them than it must.</summary>
    private void NarrowConflict(CheckedPoint point)
    {
        double[] weights = [.. Certificate.Plane!.Weights.Select((weight, i) => point.Values[i] > Problem.Limits[i] ? weight : 0)];
        weights[0] = 0;
        if (weights.Sum() > 0 && Tangent(point.X, weights, counted: false).Plane is var narrow && narrow.ProvesInfeasible(Problem))
        {
            Certificate.Offer(narrow);
        }
    }

    /// <summary>
    /// The ρ that gives the objective its share of y, so that the level falls as fast under costly limits as under cheap ones.
    /// </summary>
    private double NextScale(double[] weights)
    {
        if (oracle.Level is null)
        {
            return oracle.Scale;
        }
        double wanted = oracle.TotalMultiplier(weights) * ObjectiveShare / (1 - ObjectiveShare);
        return Math.Clamp(Math.Clamp(wanted, oracle.Scale / 2, oracle.Scale * 4), SmallestScale, LargestScale);
    }
}
