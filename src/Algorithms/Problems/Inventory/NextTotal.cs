using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>E f(v - W) for each value v of one total and any limits on W, from running sums over the steps that W may pass.</summary>
internal sealed class NextTotal
{
    private readonly int leastTotal, leastOutflow, leastArgument;
    private readonly double[] values;

    /// <summary>By step, then by total: the expected change of f as W rises to that step.</summary>
    private readonly double[][] changes;

    public NextTotal(Lattice lattice, int place, double[] tails, Func<double, double> f)
    {
        // Only a floor that was rounded up lets W be negative.
        (leastTotal, leastOutflow) = (lattice.Least(place), lattice.Lowest - lattice.Floor);
        leastArgument = leastTotal - Math.Max(tails.Length, lattice.Orders);
        int totals = lattice.Most(place) - leastTotal + 1, arguments = lattice.Most(place) - leastOutflow - leastArgument + 1;
        values = [.. Enumerable.Range(leastArgument, arguments).Select(argument => f(argument * lattice.Step))];

        changes = new double[tails.Length - leastOutflow + 1][];
        changes[0] = new double[totals];
        for (int outflow = leastOutflow; outflow < tails.Length; outflow++)
        {
            double[] sums = changes[outflow - leastOutflow + 1] = [.. changes[outflow - leastOutflow]];
            double tail = outflow < 0 ? 1 : tails[outflow];
            Dense.Add(sums, tail, values.AsSpan(leastTotal - outflow - 1 - leastArgument));
            Dense.Add(sums, -tail, values.AsSpan(leastTotal - outflow - leastArgument));
        }
    }

    /// <summary>Adds the expectation for the totals from <paramref name="first"/> on, with W between two limits.</summary>
    public void AddTo(Span<double> sums, int first, int least, int most)
    {
        least = Math.Max(least, leastOutflow);
        Dense.Add(sums, 1, values.AsSpan(first - least - leastArgument));
        Dense.Add(sums, 1, changes[Math.Min(most - leastOutflow, changes.Length - 1)].AsSpan(first - leastTotal));
        Dense.Add(sums, -1, changes[Math.Min(least - leastOutflow, changes.Length - 1)].AsSpan(first - leastTotal));
    }
}
