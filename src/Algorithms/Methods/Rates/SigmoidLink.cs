using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>One score a row, for yes against no.</summary>
internal sealed class SigmoidLink(FittingSet set) : Link(set)
{
    /// <summary>A product of this many numbers of at least ½ cannot underflow, so they share one logarithm.</summary>
    private const int RowsPerLogarithm = 512;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Measure(ReadOnlySpan<double> offsets, double temperature, double[] smooth, double[] counted)
    {
        for (int row = 0; row < Truth.Length; row++)
        {
            Chances[row] = Scores[row] + offsets[Strata[row]];
        }
        Sigmoid(Chances, 1, Chances);
        Sigmoid(Scores, 1 / temperature, Shares);
        double loss = 0, product = 1;
        for (int row = 0; row < Truth.Length; row++)
        {
            double odds = Scores[row] + offsets[Strata[row]];
            int entry = Entries[row], decision = Scores[row] > 0 ? Choices.Yes : Choices.No;
            double weight = Weights[row], likelier = 0.5 + Math.Abs(Chances[row] - 0.5);
            counted[entry + decision] += weight;
            smooth[entry + Choices.No] += weight * (1 - Shares[row]);
            smooth[entry + Choices.Yes] += weight * Shares[row];
            // The loss is that of the likelier answer, plus the size of the log-odds where that answer is wrong.
            loss += weight * ((odds > 0 ? Choices.Yes : Choices.No) ^ Truth[row]) * Math.Abs(odds);
            if (weight == 1)
            {
                product *= likelier;
            }
            else
            {
                loss -= weight * Math.Log(likelier);
            }
            if (row % RowsPerLogarithm == 0)
            {
                loss -= Math.Log(product);
                product = 1;
            }
        }
        return loss - Math.Log(product);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Differentiate(double lossWeight, double temperature, double[] costs, double[] slopes, Span<double> offsetSlopes)
    {
        offsetSlopes.Clear();
        double sharpness = 1 / temperature;
        for (int row = 0; row < Truth.Length; row++)
        {
            double costOfYes = costs[Entries[row] + Choices.Yes] - costs[Entries[row] + Choices.No], share = Shares[row];
            double ofLoss = Weights[row] * lossWeight * (Chances[row] - Truth[row]);
            offsetSlopes[Strata[row]] += ofLoss;
            slopes[row] = ofLoss + (Weights[row] * costOfYes * share * (1 - share) * sharpness);
        }
    }

    /// <summary>The mean absolute deviation, since rules may move the threshold to anywhere among the scores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Spread()
    {
        double mean = 0, deviation = 0;
        for (int row = 0; row < Truth.Length; row++)
        {
            mean += Weights[row] * Scores[row] / TotalWeight;
        }
        for (int row = 0; row < Truth.Length; row++)
        {
            deviation += Weights[row] * Math.Abs(Scores[row] - mean);
        }
        return deviation / TotalWeight;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sigmoid(double[] scores, double factor, double[] results)
    {
        Vector256<double> least = Vector256.Create(Negligible), one = Vector256<double>.One;
        for (int i = 0; i < scores.Length; i += 4)
        {
            var exponent = Vector256.ClampNative(Vector256.Create(scores, i) * -factor, least, -least);
            (one / (one + Vector256.Exp(exponent))).CopyTo(results, i);
        }
    }
}
