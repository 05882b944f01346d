using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>The weights in training, and the means to move them. It first makes the plain fit: logistic regression alone.</summary>
internal sealed class Trainer
{
    /// <summary>The most passes that one round takes.</summary>
    public const int RoundPasses = 16;

    private const int FreshMetricRounds = 3, SmoothingRounds = 6, MostPlainRounds = 15;

    /// <summary>A fall in the total loss that no statistical test could notice.</summary>
    private const double Negligible = 0.01;

    /// <summary>The plain fit is over once a round lowers the loss by less than this share.</summary>
    private const double SettledFall = 1e-4;

    /// <summary>The weight, in steps, of the usual stiffness against what the rows suggest; and how far they may move it.</summary>
    private const double PriorSteps = 0.2, MostChange = 1000;

    private readonly Sample sample;
    private readonly QuasiNewton newton;
    private readonly double[] stiffness;
    private double[] metricWeights;
    private Preconditioner? metric;
    private double scale = 1;
    private int plainRounds;

    public Trainer(Sample sample)
    {
        this.sample = sample;
        newton = new(sample.Dimension);
        stiffness = Array.ConvertAll(sample.Ridge.Bins, sample.Ridge.UsualStiffness);
        Function = new(sample, stiffness);
        Weights = new double[sample.Dimension];
        metricWeights = new double[sample.Dimension];
    }

    public Lagrangian Function { get; }

    public double[] Weights { get; }

    /// <summary>The first rounds are short, since the curvature that they work with is soon out of date.</summary>
    public int NextPlainPasses => Math.Min(RoundPasses, 5 * (plainRounds + 1));

    /// <summary>Takes one round of the plain fit, and says whether that was the last.</summary>
    public bool FitPlain()
    {
        Function.Measure(Weights);
        if (plainRounds < FreshMetricRounds)
        {
            metricWeights = [.. Weights];
            metric = new(sample, Function.Link.Chances, stiffness);
        }
        double fall = Descend(NextPlainPasses);
        plainRounds++;
        if (stiffness.Length > 0 && plainRounds is > 1 and <= SmoothingRounds)
        {
            LearnStiffness();
            return false;
        }
        return fall < SettledFall * Function.Value() || plainRounds == MostPlainRounds;
    }

    /// <summary>Goes downhill from the weights, at which the function has just been measured, and gives how far it fell.</summary>
    public double Descend(int passes) => newton.Descend(Function, metric!, Weights, passes - 1, Negligible, ref scale);

    public void Precondition(double[] gradient) => metric!.Solve(gradient);

    public void Transfer(StateArchive archive)
    {
        archive.Fixed<double>(Weights);
        archive.Fixed<double>(metricWeights);
        archive.Fixed<double>(stiffness);
        scale = archive.Value(scale);
        plainRounds = archive.Value(plainRounds);
        if (archive.Reading && plainRounds > 0)
        {
            Function.Measure(metricWeights);
            metric = new(sample, Function.Link.Chances, stiffness);
        }
    }

    /// <summary>
    /// MacKay's update towards the stiffness with the greatest marginal likelihood. A column whose effect jumps gets a supple curve,
    /// and one whose bins show only noise a straight line, with no rows spent on choosing.
    /// </summary>
    private void LearnStiffness()
    {
        int stride = sample.Stride;
        for (int column = 0; column < stiffness.Length; column++)
        {
            Range bins = sample.Ridge.Bins[column];
            double usual = sample.Ridge.UsualStiffness(bins), squares = 0;
            for (int i = (bins.Start.Value + 1) * stride; i < bins.End.Value * stride; i++)
            {
                squares += Math.Pow(Weights[i] - Weights[i - stride], 2);
            }
            double learnt = (metric!.FreeSteps(column) + PriorSteps) / (squares + (PriorSteps / (4 * usual)));
            stiffness[column] = Math.Clamp(learnt, usual / MostChange, usual * MostChange);
        }
        metric!.FactorBins();
    }
}
