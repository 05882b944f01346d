using Sfls.Algorithms.Numerics;
using Sfls.Algorithms.Problems.Inventory;

namespace Sfls.Algorithms.Methods.Cuts;

/// <summary>
/// The variables of one linear program: an intercept, and each ridge's values at some of its steps, between which it is linear. The
/// knots lie closest where the given states do.
/// </summary>
internal sealed class HatBases
{
    private const int MostVariables = 400;

    /// <summary>The share of the knots that are spread evenly, since the bound must hold at states that no policy visits.</summary>
    private const double EvenShare = 0.4;

    private readonly RidgeLayout layout;

    /// <summary>For each entry of x: the variable at or below it, and its share of the way to the next.</summary>
    private readonly (int Variable, double Share)[] between;

    /// <summary>The entry of x that each variable is.</summary>
    private readonly List<int> entries = [0];

    private readonly Lattice lattice;

    public HatBases(RidgeLayout layout, IReadOnlyList<double[]> states)
    {
        this.layout = layout;
        lattice = layout.Lattice;
        between = new (int, double)[layout.Dimension];

        // A total carries more of the value than a stretch does.
        int shares = layout.Ridges.Sum(ridge => ridge.IsTotal ? 3 : 1);
        foreach (Ridge ridge in layout.Ridges)
        {
            int[] knots = Knots(ridge, states, Math.Max(2, MostVariables * (ridge.IsTotal ? 3 : 1) / shares));
            for (int k = 0; k < knots.Length - 1; k++)
            {
                for (int step = knots[k]; step <= knots[k + 1]; step++)
                {
                    between[ridge.Offset + step] = (Count + k, (double)(step - knots[k]) / (knots[k + 1] - knots[k]));
                }
            }
            entries.AddRange(knots.Select(knot => ridge.Offset + knot));
        }
    }

    public int Count => entries.Count;

    /// <summary>The x that some values of the variables stand for.</summary>
    public double[] Expand(double[] variables) =>
        Array.ConvertAll(between, place => double.Lerp(variables[place.Variable], variables[place.Variable + 1], place.Share));

    /// <summary>Pulls each slope towards what it is in x, and each value far more weakly.</summary>
    public List<SparseRow> Pulls(double[] x, double unit, double strength)
    {
        List<SparseRow> pulls = [];
        double weak = 0.02 * Math.Sqrt(strength) * (1 - lattice.Model.Discount);
        for (int k = 0; k < Count; k++)
        {
            pulls.Add(new([k], [weak], weak * x[entries[k]] / unit));
            if (k > 0 && between[entries[k]].Share == 0)
            {
                double weight = Math.Sqrt(strength * lattice.Orders / 20 / (entries[k + 1] - entries[k]));
                pulls.Add(new([k, k + 1], [-weight, weight], weight * (x[entries[k + 1]] - x[entries[k]]) / unit));
            }
        }
        return pulls;
    }

    /// <summary>Adds a multiple of the coefficients of V at a state.</summary>
    public void AddValue(double[] row, double factor, ReadOnlySpan<double> state)
    {
        row[0] += factor;
        foreach (Ridge ridge in layout.Ridges)
        {
            Add(row, factor, ridge, InventoryModel.Sum(state[(ridge.From + 1)..(ridge.To + 1)]) / lattice.Step);
        }
    }

    /// <summary>The constraint of a pair of a finer lattice, with costs in the given unit.</summary>
    public SparseRow Constraint(Lattice fine, double[] fineTails, int[] totals, double unit)
    {
        InventoryModel model = lattice.Model;
        double[] row = new double[Count], pair = fine.Pair(totals);
        double scale = fine.Step / lattice.Step;
        AddValue(row, 1, pair);
        row[0] -= model.Discount;
        int most = totals[fine.Pivot] - fine.Floor, least = Math.Max(totals[0], Math.Min(most, 0));
        foreach (Ridge ridge in layout.Ridges)
        {
            if (!ridge.IsTotal)
            {
                Add(row, -model.Discount, ridge, (totals[ridge.To + 1] - totals[ridge.From + 1]) * scale);
                continue;
            }

            double reached = 1;
            for (int outflow = least; reached > 1e-14; outflow++)
            {
                double passed = outflow < Math.Min(most, fineTails.Length) ? fineTails[outflow] : 0;
                Add(row, -model.Discount * (reached - passed), ridge, (totals[ridge.To + 1] - outflow) * scale);
                reached = passed;
            }
        }

        return SparseRow.Of(row, model.Cost(pair, model.Demand.Excess) / unit);
    }

    private void Add(double[] row, double factor, Ridge ridge, double steps)
    {
        double place = Math.Clamp(steps - ridge.Least, 0, ridge.Count - 1);
        int below = Math.Min((int)place, ridge.Count - 2);
        (int variable, double share) = between[ridge.Offset + below];
        (int nextVariable, double nextShare) = between[ridge.Offset + below + 1];
        share = double.Lerp(share, nextVariable > variable ? 1 : nextShare, place - below);
        row[variable] += factor * (1 - share);
        row[variable + 1] += factor * share;
    }

    /// <summary>Quantiles of a mix of the states' sums and an even spread. No step takes more than one knot's share.</summary>
    private int[] Knots(Ridge ridge, IReadOnlyList<double[]> states, int wanted)
    {
        if (wanted >= ridge.Count)
        {
            return [.. Enumerable.Range(0, ridge.Count)];
        }

        double[] visits = new double[ridge.Count - 1];
        foreach (double[] state in states)
        {
            double steps = InventoryModel.Sum(state.AsSpan((ridge.From + 1)..(ridge.To + 1))) / lattice.Step;
            visits[(int)Math.Clamp(steps - ridge.Least, 0, visits.Length - 1)]++;
        }

        // The root keeps a crowd, such as orders of zero, from taking all the knots.
        double total = visits.Sum(Math.Sqrt), owed = 0;
        List<int> knots = [0];
        for (int step = 1; step < visits.Length; step++)
        {
            owed += (wanted - 1) * double.Lerp(Math.Sqrt(visits[step - 1]) / total, 1.0 / visits.Length, EvenShare);
            if (owed >= 1)
            {
                knots.Add(step);
                owed--;
            }
        }
        return [.. knots, visits.Length];
    }
}
