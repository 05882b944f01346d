using MathNet.Numerics.Distributions;

namespace Sfls.Algorithms.Statistics;

/// <summary>The means of equal batches of draws, and how far above their own mean the expectation may lie.</summary>
internal sealed class BatchMeans
{
    /// <summary>The skewness of the overall mean up to which Student's t errs at most about twice as often as it claims.</summary>
    private const double MostSkew = 0.15;

    /// <summary>How many draws as large as the largest may have been missed, for each unit of log(1 / risk).</summary>
    private const double Unseen = 1.5;

    private readonly List<double> means = [];
    private double squares;

    public double Mean { get; private set; }

    /// <summary>Whether the batches differ by more than rounding.</summary>
    public bool HasVaried => means.Max() - means.Min() > 1e-12 * Math.Abs(Mean);

    /// <summary>Whether a few large draws stand out, so that the mean is far from normal, and larger ones may be still to come.</summary>
    public bool IsSkewed => HasVaried && means.Sum(mean => Math.Pow((mean - Mean) / Math.Sqrt(squares), 3)) > MostSkew;

    public void Add(double mean)
    {
        means.Add(mean);
        double deviation = mean - Mean;
        Mean += deviation / means.Count;
        squares += deviation * (mean - Mean);
    }

    /// <summary>Student's margin, which the expectation exceeds with about this probability.</summary>
    public double Margin(double risk) =>
        -StudentT.InvCDF(0, 1, means.Count - 1, risk) * Math.Sqrt(squares / (means.Count - 1) / means.Count);

    /// <summary>What to add for a long tail: the range term of Bernstein's bound, with the largest batch in place of the range.</summary>
    public double TailMargin(double risk) => Unseen * Math.Log(1 / risk) * (means.Max() - Mean) / means.Count;
}
