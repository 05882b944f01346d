using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Kernels;

/// <summary>
/// The batch mean of (demand - knot)+ at many fixed knots. Between two neighbouring demands it is a straight line in the knot,
/// so the whole table costs one multiply and add a knot, whatever the batch's size.
/// </summary>
internal sealed class ExcessTable
{
    private readonly int[] firstInBucket;
    private readonly double lowest, bucketsPerUnit;

    /// <summary>Prepares for demands between <paramref name="least"/> and <paramref name="most"/>.</summary>
    public ExcessTable(double[] knots, double least, double most)
    {
        Array.Sort(knots);
        Knots = [.. knots.Where((knot, k) => k == 0 || knot != knots[k - 1])];
        firstInBucket = new int[(2 * Knots.Length) + 1];
        (lowest, bucketsPerUnit) = (least, (firstInBucket.Length - 1) / (most - least));
        for (int bucket = 0, k = 0; bucket < firstInBucket.Length; bucket++)
        {
            while (k < Knots.Length && Bucket(Knots[k]) < bucket)
            {
                k++;
            }
            firstInBucket[bucket] = k;
        }
    }

    /// <summary>Distinct and ascending.</summary>
    public double[] Knots { get; }

    public int PlaceOf(double knot) => Array.BinarySearch(Knots, knot);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(ReadOnlySpan<double> ascendingDemands, Span<double> excess)
    {
        ReadOnlySpan<double> knots = Knots;
        double share = 1.0 / ascendingDemands.Length, above = 0;
        foreach (double demand in ascendingDemands)
        {
            above += demand;
        }
        int k = 0;
        for (int d = 0; d < ascendingDemands.Length; d++)
        {
            double demand = ascendingDemands[d], height = above * share, slope = (ascendingDemands.Length - d) * share;
            int end = firstInBucket[Bucket(demand)];
            while (end < knots.Length && knots[end] < demand)
            {
                end++;
            }
            for (; k <= end - 4; k += 4)
            {
                (Vector256.Create(height) - (slope * Vector256.Create(knots[k..]))).CopyTo(excess[k..]);
            }
            for (; k < end; k++)
            {
                excess[k] = height - (slope * knots[k]);
            }
            above -= demand;
        }
        excess[k..knots.Length].Clear();
    }

    /// <summary>target[i] = excess[places[i]].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Gather(ReadOnlySpan<double> excess, ReadOnlySpan<int> places, Span<double> target)
    {
        target = target[..places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            target[i] = excess[places[i]];
        }
    }

    private int Bucket(double value) => (int)Math.Clamp((value - lowest) * bucketsPerUnit, 0, firstInBucket.Length - 1);
}
