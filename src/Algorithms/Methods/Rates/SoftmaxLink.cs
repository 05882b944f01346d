using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>A score for each class.</summary>
internal sealed class SoftmaxLink(FittingSet set) : Link(set)
{
    private readonly int classes = set.Lanes, stride = set.Stride;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Measure(ReadOnlySpan<double> offsets, double temperature, double[] smooth, double[] counted)
    {
        double loss = 0, sharpness = 1 / temperature;
        var least = Vector256.Create(Negligible);
        for (int row = 0, first = 0; row < Truth.Length; row++, first += stride)
        {
            int decision = Choices.Decide(Scores.AsSpan(first, classes));
            double top = Scores[first + decision];
            ReadOnlySpan<double> offset = offsets.Slice(Strata[row] * stride, stride);
            for (int i = first; i < first + stride; i += 4)
            {
                var below = Vector256.MinNative(Vector256.Create(Scores, i) - Vector256.Create(top), Vector256<double>.Zero);
                Vector256.Exp(Vector256.MaxNative(below + Vector256.Create(offset[(i - first)..]), least)).CopyTo(Chances, i);
                Vector256.Exp(Vector256.MaxNative(below * sharpness, least)).CopyTo(Shares, i);
            }
            double weight = Weights[row];
            loss += weight * (Math.Log(Normalise(Chances.AsSpan(first, classes))) + top - Scores[first + Truth[row]] - offset[Truth[row]]);
            Normalise(Shares.AsSpan(first, classes));
            counted[Entries[row] + decision] += weight;
            for (int c = 0; c < classes; c++)
            {
                smooth[Entries[row] + c] += weight * Shares[first + c];
            }
        }
        return loss;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Differentiate(double lossWeight, double temperature, double[] costs, double[] slopes, Span<double> offsetSlopes)
    {
        offsetSlopes.Clear();
        double sharpness = 1 / temperature;
        for (int row = 0, first = 0; row < Truth.Length; row++, first += stride)
        {
            ReadOnlySpan<double> cost = costs.AsSpan(Entries[row], classes), shares = Shares.AsSpan(first, classes);
            Span<double> offset = offsetSlopes.Slice(Strata[row] * stride, classes);
            double expected = 0, weight = Weights[row];
            for (int c = 0; c < classes; c++)
            {
                expected += shares[c] * cost[c];
            }
            for (int c = 0; c < classes; c++)
            {
                double ofLoss = weight * lossWeight * Chances[first + c];
                offset[c] += ofLoss;
                slopes[first + c] = ofLoss + (weight * shares[c] * (cost[c] - expected) * sharpness);
            }
            slopes[first + Truth[row]] -= weight * lossWeight;
            offset[Truth[row]] -= weight * lossWeight;
        }
    }

    /// <summary>The mean lead of the greatest score over the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Spread()
    {
        double leads = 0;
        for (int row = 0; row < Truth.Length; row++)
        {
            ReadOnlySpan<double> scores = Scores.AsSpan(row * stride, classes);
            int best = Choices.Decide(scores);
            double next = double.NegativeInfinity;
            for (int c = 0; c < classes; c++)
            {
                next = c == best ? next : Math.Max(next, scores[c]);
            }
            leads += Weights[row] * (scores[best] - next);
        }
        return leads / TotalWeight;
    }

    /// <summary>Divides by the sum, and gives it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Normalise(Span<double> parts)
    {
        double sum = 0;
        foreach (double part in parts)
        {
            sum += part;
        }
        double factor = 1 / sum;
        foreach (ref double part in parts)
        {
            part *= factor;
        }
        return sum;
    }
}
