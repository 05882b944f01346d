using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>
/// The violation of a value function at every pair of a lattice. Once the enumerated totals are fixed, each term depends on one other
/// total or on two neighbours, so dynamic programming along the pair finds the worst without visiting them all.
/// </summary>
internal sealed class PairSearch
{
    private readonly Lattice lattice;
    private readonly bool[] enumerated;
    private readonly double constant;

    /// <summary>By place: the terms of its total alone, from <see cref="Lattice.Least"/> on, and those of its entry alone.</summary>
    private readonly double[][] ofTotal, ofEntry;

    /// <summary>The terms of a difference of two totals that are not neighbours, from 0 on.</summary>
    private readonly Dictionary<(int From, int To), double[]> ofStretch = [];

    private readonly NextTotal[] nextTotals;
    private readonly List<(int From, int To, double[] Terms)>[] stretchesAt;

    // The case in hand: each total's range, and the most that the pair can gain from each of its values on.
    private readonly int[] low, high;
    private readonly double[][] gain;

    public PairSearch(RidgeValue value, int refinement)
    {
        RidgeLayout layout = value.Layout;
        (lattice, enumerated) = (layout.Lattice.Refined(refinement), layout.Enumerated);
        InventoryModel model = lattice.Model;
        int[] places = [.. Enumerable.Range(0, lattice.Last + 1)];
        ofTotal = Array.ConvertAll(places, place => new double[lattice.Most(place) - lattice.Least(place) + 1]);
        ofEntry = Array.ConvertAll(places, _ => new double[lattice.Orders + 1]);
        (low, high, gain) = (new int[places.Length], new int[places.Length], Array.ConvertAll(ofTotal, terms => new double[terms.Length]));

        // The cost is a function of the oldest stock, plus one of all the stock, plus one of the order.
        constant = (1 - model.Discount) * value.Intercept;
        Add(-1, 0, oldest => -model.CostOfOldest(oldest));
        Add(-1, model.Lifetime - 1, stock => -model.CostOfStock(stock));
        Add(lattice.Last - 1, lattice.Last, order => -model.Purchase * order);

        double[] tails = lattice.Tails();
        nextTotals = new NextTotal[places.Length];
        foreach (Ridge ridge in layout.Ridges)
        {
            Add(ridge.From, ridge.To, sum => value.At(ridge, sum));
            if (ridge.IsTotal)
            {
                nextTotals[ridge.To + 1] = new(lattice, ridge.To + 1, tails, sum => -model.Discount * value.At(ridge, sum));
            }
            else
            {
                Add(ridge.From + 1, ridge.To + 1, sum => -model.Discount * value.At(ridge, sum));
            }
        }

        stretchesAt = Array.ConvertAll(places, _ => new List<(int, int, double[])>());
        foreach (((int from, int to), double[] terms) in ofStretch)
        {
            stretchesAt[enumerated[from] ? to : from].Add((from, to, terms));
        }
    }

    /// <summary>The largest violation in each case: each choice of the enumerated totals.</summary>
    public List<(double Violation, int[] Case)> Cases()
    {
        List<(double, int[])> cases = [];
        int[] totals = new int[lattice.Last + 1];
        void Choose(int place, int previous)
        {
            if (place > lattice.Last)
            {
                cases.Add((Solve(totals), [.. totals]));
            }
            else if (!enumerated[place])
            {
                Choose(place + 1, previous);
            }
            else
            {
                int least = place == 0 ? lattice.Least(0) : Math.Max(lattice.Least(place), totals[previous]);
                int most = place == 0 ? lattice.Orders : totals[previous] + ((place - previous) * lattice.Orders);
                for (totals[place] = least; totals[place] <= most; totals[place]++)
                {
                    Choose(place + 1, place);
                }
            }
        }

        Choose(0, 0);
        return cases;
    }

    /// <summary>The pair with the largest violation in a case.</summary>
    public int[] Worst(int[] of)
    {
        Solve(of);
        int[] totals = [.. of];
        for (int place = 1; place <= lattice.Last; place++)
        {
            int before = totals[place - 1], least = Math.Max(low[place], before), most = Math.Min(high[place], before + lattice.Orders);
            totals[place] = Enumerable.Range(least, most - least + 1)
                .MaxBy(total => ofEntry[place][total - before] + gain[place][total - low[place]]);
        }
        return totals;
    }

    /// <summary>The largest of first[i] + second[i].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MaxSum(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        int lanes = Vector256<double>.Count;
        if (first.Length < lanes)
        {
            double most = double.NegativeInfinity;
            for (int i = 0; i < first.Length; i++)
            {
                most = Math.Max(most, first[i] + second[i]);
            }
            return most;
        }

        Vector256<double> best = Vector256.Create(first[^lanes..]) + Vector256.Create(second[(first.Length - lanes)..]);
        for (int i = 0; i < first.Length - lanes; i += lanes)
        {
            best = Vector256.MaxNative(best, Vector256.Create(first[i..]) + Vector256.Create(second[i..]));
        }
        return double.MaxNative(double.MaxNative(best[0], best[1]), double.MaxNative(best[2], best[3]));
    }

    private void Add(int from, int to, Func<double, double> term)
    {
        if (from >= 0 && to > from + 1)
        {
            ofStretch.TryAdd((from, to), new double[((to - from) * lattice.Orders) + 1]);
        }

        double[] terms = from < 0 ? ofTotal[to] : to == from + 1 ? ofEntry[to] : ofStretch[(from, to)];
        int least = from < 0 ? lattice.Least(to) : 0;
        for (int i = 0; i < terms.Length; i++)
        {
            terms[i] += term((least + i) * lattice.Step);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Solve(int[] totals)
    {
        SetRanges(totals);
        for (int place = lattice.Last; place >= 0; place--)
        {
            Span<double> own = gain[place].AsSpan(0, high[place] - low[place] + 1);
            ofTotal[place].AsSpan(low[place] - lattice.Least(place), own.Length).CopyTo(own);
            nextTotals[place]?.AddTo(own, low[place], totals[0], totals[lattice.Pivot] - lattice.Floor);
            foreach ((int from, int to, double[] terms) in stretchesAt[place])
            {
                for (int i = 0; i < own.Length; i++)
                {
                    own[i] += terms[to == place ? low[place] + i - totals[from] : totals[to] - low[place] - i];
                }
            }

            for (int i = 0, next = place + 1; i < own.Length && next <= lattice.Last; i++)
            {
                int total = low[place] + i, least = Math.Max(low[next], total), most = Math.Min(high[next], total + lattice.Orders);
                own[i] += MaxSum(ofEntry[next].AsSpan(least - total, most - least + 1), gain[next].AsSpan(least - low[next]));
            }
        }
        return constant + gain[0][0];
    }

    /// <summary>Narrows each total to the values that some pair of the case has.</summary>
    private void SetRanges(int[] totals)
    {
        for (int place = 0; place <= lattice.Last; place++)
        {
            low[place] = enumerated[place] ? totals[place] : Math.Max(lattice.Least(place), low[place - 1]);
            high[place] = enumerated[place] ? totals[place] : high[place - 1] + lattice.Orders;
        }

        for (int place = lattice.Last - 1; place > 0; place--)
        {
            low[place] = Math.Max(low[place], low[place + 1] - lattice.Orders);
            high[place] = Math.Min(high[place], high[place + 1]);
        }
    }
}
