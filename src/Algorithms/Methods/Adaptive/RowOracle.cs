using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// The oracle for data: a stochastic primal-dual method with a dual number for each term of each row. x descends on the planes that
/// they define, so the noise of a step fades as they settle, and the mean plane of a call is its proof at no further cost.
/// </summary>
internal sealed class RowOracle : AdaptiveOracle
{
    /// <summary>How near the edge of stability x steps.</summary>
    private const double Safety = 0.7;

    /// <summary>What is kept, from step to step, of the measured coupling between x and the duals.</summary>
    private const double Memory = 0.95;

    private readonly IRowProblem rows;
    private readonly long rowsPerPass;
    private readonly SourceDuals[] sources;
    private readonly DualWork work;
    private readonly double[] slope, slopeSum, payoffs, previousY, sorted;

    /// <summary>Vectors in the metric's own coordinates.</summary>
    private readonly double[] point, plane, previousPlane, extrapolation, pointAtMark;
    private readonly double[] sharesAtMark;
    private FeatureMetric? metric;
    private double dualRate = 1, yRate = 0.2, length, dualMovement, slopeChange, constantSum;

    /// <summary>Whether ρ has just changed, so that the last plane is on another scale.</summary>
    private bool rescaled;

    public RowOracle(Problem problem, IRowProblem rows, int batch) : base(problem)
    {
        (this.rows, rowsPerPass) = (rows, problem.RowsPerPass!.Value);
        sources = Array.ConvertAll(rows.Sources, source => new SourceDuals(source, rows.Balls, batch));
        work = new(rows);
        (slope, slopeSum) = (new double[X.Length], new double[X.Length]);
        (payoffs, previousY, sorted) = (new double[Y.Length], new double[Y.Length], new double[Y.Length]);
        int size = rows.Balls.Width * rows.Balls.Blocks;
        (point, plane, previousPlane, extrapolation) = (new double[size], new double[size], new double[size], new double[size]);
        (pointAtMark, sharesAtMark) = (new double[size], new double[Y.Length]);
        RowsPerStep = sources.Sum(source => (long)source.Batch);
    }

    public override long RowsPerStep { get; }

    private FeatureMetric Metric => metric ??= FeatureMetric.Of(rows);

    private double YStep => yRate / Math.Sqrt((double)rowsPerPass / RowsPerStep) / (Y[0] + (Scale * (1 - Y[0])));

    public override void Transfer(StateArchive archive)
    {
        base.Transfer(archive);
        Array.ForEach(sources, source => source.Transfer(archive));
        Array.ForEach([slopeSum, point, previousPlane, pointAtMark, sharesAtMark], vector => archive.Fixed<double>(vector));
        (dualRate, yRate) = (archive.Value(dualRate), archive.Value(yRate));
        (dualMovement, slopeChange) = (archive.Value(dualMovement), archive.Value(slopeChange));
        (constantSum, length, rescaled) = (archive.Value(constantSum), archive.Value(length), archive.Value(rescaled));
    }

    protected override void Move(RandomSource random)
    {
        Weigh();
        Array.Clear(payoffs);
        Array.Clear(work.Extrapolation);
        double moved = 0;
        foreach (SourceDuals source in sources)
        {
            moved += source.Ascend(X, Weights, DualStep(source), random, work, payoffs);
        }
        moved += AscendY();
        Weigh();
        Array.Clear(slope);
        foreach (SourceDuals source in sources)
        {
            constantSum += source.AddPlanes(Weights, slope);
        }
        Dense.Add(slopeSum, 1, slope);
        Descend(moved);
    }

    protected override Minorant EndCall(double[] weights)
    {
        Minorant proof = new(weights, constantSum / Steps, TakeMean(slopeSum));
        (constantSum, rescaled) = (0, true);
        Rebalance(weights);
        return proof;
    }

    private static double Nudged(double rate, double travel, double travelOfX) =>
        travel > 0 && travelOfX > 0 ? Math.Clamp(rate * Math.Clamp(Math.Pow(travel / travelOfX, 0.2), 0.5, 2), 1e-4, 1e4) : rate;

    /// <summary>A row that is seldom visited moves further when it is.</summary>
    private double DualStep(SourceDuals source) => dualRate * Math.Sqrt(source.StepsPerEpoch);

    /// <summary>
    /// The error falls fastest when x, the α and y travel equally far for their step sizes. The one that went furthest speeds up.
    /// </summary>
    private void Rebalance(double[] weights)
    {
        double total = weights.Sum(), ofDuals = sources.Sum(source => source.Travel(weights, DualStep(source))), ofY = 0;
        bool marked = sharesAtMark.Sum() > 0;
        for (int i = 0; i < weights.Length; i++)
        {
            ofY += Math.Pow((weights[i] - (sharesAtMark[i] * total)) / (i == 0 ? 1 : Scale), 2) / YStep;
        }
        Dense.Add(pointAtMark, -1, point);
        double ofX = Metric.SquaredNorm(pointAtMark) / length;
        if (marked)
        {
            (dualRate, yRate) = (Nudged(dualRate, ofDuals, ofX), Nudged(yRate, ofY, ofX));
        }
        point.CopyTo(pointAtMark, 0);
        Dense.Scale(sharesAtMark, 1 / total, weights);
    }

    /// <summary>A projected step on the simplex. Returns the squared distance moved, over the step size.</summary>
    private double AscendY()
    {
        ToPayoffs(payoffs);
        double rate = YStep;
        Y.CopyTo(previousY, 0);
        Span<double> y = Y.AsSpan(First), order = sorted.AsSpan(First);
        Dense.Add(y, rate, payoffs.AsSpan(First));
        y.CopyTo(order);
        order.Sort();
        double shift = double.NegativeInfinity, total = -1;
        for (int kept = 1; kept <= order.Length; kept++)
        {
            shift = Math.Max(shift, (total += order[^kept]) / kept);
        }
        foreach (ref double weight in y)
        {
            weight = Math.Max(weight - shift, 0);
        }
        Dense.Add(previousY, -1, Y);
        return Dense.Dot(previousY, previousY) / rate;
    }

    /// <summary>Steps against the plane's slope plus its extrapolated change, as far as the coupling seen lately keeps stable.</summary>
    private void Descend(double moved)
    {
        Metric.ToAxes(slope, plane);
        Metric.ToAxes(work.Extrapolation, extrapolation);
        if (!rescaled)
        {
            Dense.Add(extrapolation, 1, plane);
            Dense.Add(extrapolation, -1, previousPlane);
        }
        rescaled = false;
        plane.CopyTo(previousPlane, 0);
        dualMovement = (Memory * dualMovement) + moved;
        slopeChange = (Memory * slopeChange) + Metric.SquaredDualNorm(extrapolation);
        length = slopeChange > 1e-30 ? Safety * dualMovement / slopeChange : length;
        Dense.Add(plane, 1, extrapolation);
        Metric.Step(point, length, plane);
        Metric.ToFeatures(point, X);
    }
}
