namespace Sfls.Data;

/// <summary>Some rows: how many, their total weight, and the sum of their weights' squares.</summary>
internal readonly record struct RowMass(long Rows, double Weight, double Squares)
{
    /// <summary>How many equal rows would give a mean as precise as theirs: Kish's effective sample size.</summary>
    public double Effective => Weight == Squares ? Weight : Weight * Weight / Squares;

    public static RowMass operator +(RowMass a, RowMass b) => new(a.Rows + b.Rows, a.Weight + b.Weight, a.Squares + b.Squares);

    public static RowMass Sum(IEnumerable<RowMass> parts) => parts.Aggregate(default(RowMass), (sum, part) => sum + part);

    /// <summary>
    /// Small whole weights are counts of rows, and stay as they are. Any others only say how rows compare, so they get a mean of 1:
    /// the ridge and the bins depend on how many rows there seem to be.
    /// </summary>
    public static double[] Normalise(IReadOnlyList<double> weights)
    {
        const double LargestMeanCount = 100;
        double mean = weights.Count == 0 ? 1 : weights.Average();
        return weights.All(double.IsInteger) && mean <= LargestMeanCount ? [.. weights] : [.. weights.Select(weight => weight / mean)];
    }
}
