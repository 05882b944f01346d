using System.Runtime.CompilerServices;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// Turns scores into the logistic loss, and into decisions: real ones, and smooth ones that share each row among the choices by the
/// softmax of its scores over a temperature. It remembers the last scores that it measured.
/// </summary>
internal abstract class Link
{
    /// <summary>Exponents are kept above this, which keeps arithmetic clear of slow denormals.</summary>
    protected const double Negligible = -60;

    private readonly Sample sample;

    protected Link(Sample sample)
    {
        this.sample = sample;
        Truth = Array.ConvertAll(sample.Rows, row => sample.Counter.TruthOf[row]);
        Entries = Array.ConvertAll(sample.Rows, row => sample.Counter.CellOf[row] * sample.Counter.Choices.Count);
        int padded = (checked(sample.Rows.Length * sample.Stride) + 3) / 4 * 4;
        Offsets = new double[sample.Stride];
        Scores = new double[padded];
        Chances = new double[padded];
        Shares = new double[padded];
    }

    /// <summary>The caller's scores, at [row × stride + lane].</summary>
    public double[] Scores { get; }

    /// <summary>What the loss adds to each lane's scores, so that it judges how they rank the rows and not where the threshold is.</summary>
    public double[] Offsets { get; }

    /// <summary>The logistic model's chance of each lane's class, laid out as the scores are.</summary>
    public double[] Chances { get; }

    /// <summary>The smooth decisions, likewise.</summary>
    protected double[] Shares { get; }

    protected int[] Truth { get; }

    /// <summary>Where each row's cell starts in a tally.</summary>
    protected int[] Entries { get; }

    public static Link For(Sample sample) => sample.Lanes == 1 ? new SigmoidLink(sample) : new SoftmaxLink(sample);

    /// <summary>Moves the offsets towards those with the least loss, by a cautious Newton step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Recentre()
    {
        for (int lane = 0; lane < sample.Lanes; lane++)
        {
            int own = sample.Lanes == 1 ? Choices.Yes : lane;
            double shortfall = 0, curvature = 1;
            for (int row = 0; row < Truth.Length; row++)
            {
                double chance = Chances[(row * Offsets.Length) + lane];
                shortfall += (Truth[row] == own ? 1 : 0) - chance;
                curvature += chance * (1 - chance);
            }
            // Where several lanes move at once, each goes half way.
            Offsets[lane] += Math.Clamp(shortfall / curvature, -1, 1) / Math.Min(2, sample.Lanes);
        }
    }

    /// <summary>Gives the total loss, and adds the decisions to two tallies.</summary>
    public abstract double Measure(double temperature, double[] smooth, double[] counted);

    /// <summary>Writes the derivative in each score of the weighted total loss plus Σ costs × the smooth tally.</summary>
    public abstract void Differentiate(double lossWeight, double temperature, double[] costs, double[] slopes);

    /// <summary>How far the scores of a usual row are from giving another decision, which sets the scale of temperatures.</summary>
    public abstract double Spread();
}
