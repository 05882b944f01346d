using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>The variables in training, and the means to move them. It first makes the plain fit: logistic regression alone.</summary>
internal sealed class Trainer
{
    /// <summary>The most passes that one round takes.</summary>
    public const int RoundPasses = 16;

    private const int FreshMetricRounds = 4, ShrinkingRounds = 7, MostPlainRounds = 15;

    /// <summary>A fall in the total loss that no statistical test could notice.</summary>
    private const double Negligible = 0.01;

    /// <summary>The plain fit is over once a round lowers the loss by less than this share.</summary>
    private const double SettledFall = 1e-4;

    private readonly FittingSet set;
    private readonly QuasiNewton newton;
    private readonly Shrinkage shrinkage;
    private double[] metricPoint;
    private Preconditioner? metric;
    private double? offsetDamping;
    private double scale = 1;
    private int plainRounds;

    public Trainer(FittingSet set)
    {
        this.set = set;
        newton = new(set.Variables);
        shrinkage = new(set);
        Function = new(set, shrinkage);
        Point = new double[set.Variables];
        metricPoint = new double[set.Variables];
    }

    public Lagrangian Function { get; }

    /// <summary>The model's weights, and then the loss's offsets.</summary>
    public double[] Point { get; }

    public double[] Weights => Point[..set.Dimension];

    /// <summary>The effective number of weights in the plain fit.</summary>
    public double Freedom => shrinkage.Freedom;

    /// <summary>The first rounds are short, since the curvature that they work with is soon out of date.</summary>
    public int NextPlainPasses => Math.Min(RoundPasses, 6 + (2 * plainRounds));

    /// <summary>Takes one round of the plain fit, and says whether that was the last.</summary>
    public bool FitPlain()
    {
        Function.Measure(Point);
        if (plainRounds < FreshMetricRounds)
        {
            metricPoint = [.. Point];
            BuildMetric();
        }
        double fall = Descend(NextPlainPasses);
        plainRounds++;
        if (plainRounds > 1 && plainRounds <= ShrinkingRounds)
        {
            shrinkage.Learn(Point, metric!);
            metric!.Factorise(offsetDamping);
            return false;
        }
        return fall < SettledFall * Function.Value() || plainRounds == MostPlainRounds;
    }

    /// <summary>Ends the plain fit: from here on, thresholds move at no cost in loss or ridge.</summary>
    /// <param name="damping">The rates' curvature along a threshold, as a share of the loss's; null to keep the offsets at 0.</param>
    public void FreeThresholds(double? damping)
    {
        offsetDamping = damping;
        shrinkage.ReleaseLevers();
        metric!.Factorise(offsetDamping);
        Function.Measure(Point);
        Function.Level();
    }

    /// <summary>Scales the strength of every penalty.</summary>
    public void ScaleRidge(double by)
    {
        shrinkage.Scale(by);
        metric!.Factorise(offsetDamping);
    }

    /// <summary>Moves a yes-or-no model's threshold, with offsets that leave the loss as it was.</summary>
    public void RaiseThreshold(double by)
    {
        Point[set.Dimension - 1] -= by;
        foreach (ref double offset in Point.AsSpan(set.Dimension))
        {
            offset += by;
        }
    }

    /// <summary>Goes downhill from the point, at which the function has just been measured, and gives how far it fell.</summary>
    public double Descend(int passes) => newton.Descend(Function, metric!, Point, passes - 1, Negligible, ref scale);

    public void Precondition(double[] gradient, double[] direction) => metric!.Solve(gradient, direction);

    public void Transfer(StateArchive archive)
    {
        archive.Fixed<double>(Point);
        archive.Fixed<double>(metricPoint);
        shrinkage.Transfer(archive);
        offsetDamping = archive.Optional(offsetDamping);
        scale = archive.Value(scale);
        plainRounds = archive.Value(plainRounds);
        if (archive.Reading && plainRounds > 0)
        {
            Function.Measure(metricPoint);
            BuildMetric();
        }
    }

    private void BuildMetric()
    {
        metric = new(set, Function.Link.Chances, shrinkage);
        metric.Factorise(offsetDamping);
    }
}
