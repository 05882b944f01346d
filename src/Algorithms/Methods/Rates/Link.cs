using Sfls.Algorithms.Problems.Classification;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// Turns scores into the logistic loss, and into decisions: real ones, and smooth ones that share each row among the choices by the
/// softmax of its scores over a temperature. It remembers the last scores that it measured.
/// </summary>
internal abstract class Link
{
    /// <summary>Exponents are kept above this, which keeps arithmetic clear of slow denormals.</summary>
    protected const double Negligible = -60;

    protected Link(FittingSet set)
    {
        Truth = Array.ConvertAll(set.Rows, row => set.Counter.TruthOf[row]);
        Entries = Array.ConvertAll(set.Rows, row => set.Counter.CellOf[row] * set.Counter.Choices.Count);
        int padded = (checked(set.Rows.Length * set.Stride) + 3) / 4 * 4;
        Strata = set.Strata.Of;
        Weights = set.RowWeights;
        TotalWeight = set.TotalWeight;
        Scores = new double[padded];
        Chances = new double[padded];
        Shares = new double[padded];
    }

    /// <summary>The caller's scores, at [row × stride + lane].</summary>
    public double[] Scores { get; }

    /// <summary>The logistic model's chance of each lane's class, laid out as the scores are.</summary>
    public double[] Chances { get; }

    /// <summary>The smooth decisions, likewise.</summary>
    protected double[] Shares { get; }

    protected int[] Truth { get; }

    protected int[] Strata { get; }

    protected double[] Weights { get; }

    protected double TotalWeight { get; }

    /// <summary>Where each row's cell starts in a tally.</summary>
    protected int[] Entries { get; }

    public static Link For(FittingSet set) => set.Lanes == 1 ? new SigmoidLink(set) : new SoftmaxLink(set);

    /// <summary>Gives the total loss, and adds the decisions to two tallies.</summary>
    /// <param name="offsets">What the loss alone adds to the scores, at [stratum × stride + lane].</param>
    /// <param name="temperature">That of the smooth decisions.</param>
    /// <param name="smooth">Their tally.</param>
    /// <param name="counted">That of the real ones.</param>
    public abstract double Measure(ReadOnlySpan<double> offsets, double temperature, double[] smooth, double[] counted);

    /// <summary>
    /// Writes the derivatives of the weighted total loss plus Σ costs × the smooth tally: in each score, and each offset.
    /// </summary>
    public abstract void Differentiate(double lossWeight, double temperature, double[] costs, double[] slopes, Span<double> offsetSlopes);

    /// <summary>How far the scores of a usual row are from giving another decision, which sets the scale of temperatures.</summary>
    public abstract double Spread();
}
