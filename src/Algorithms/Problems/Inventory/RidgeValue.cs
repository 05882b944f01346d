namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>A value function that is a sum of ridges, at any real state.</summary>
internal sealed class RidgeValue(RidgeLayout layout, double[] x)
{
    private readonly double step = layout.Lattice.Step;

    public RidgeLayout Layout => layout;

    public double Intercept => x[0];

    public ReadOnlySpan<double> Values(Ridge ridge) => x.AsSpan(ridge.Offset, ridge.Count);

    /// <summary>One ridge at a sum. It is flat beyond its ends.</summary>
    public double At(Ridge ridge, double sum)
    {
        double place = Math.Clamp((sum / step) - ridge.Least, 0, ridge.Count - 1);
        int below = Math.Min((int)place, ridge.Count - 2);
        return double.Lerp(x[ridge.Offset + below], x[ridge.Offset + below + 1], place - below);
    }

    public double At(ReadOnlySpan<double> state)
    {
        double value = Intercept;
        foreach (Ridge ridge in layout.Ridges)
        {
            value += At(ridge, InventoryModel.Sum(state[(ridge.From + 1)..(ridge.To + 1)]));
        }
        return value;
    }

    /// <summary>The limits between which demand is clamped to give W, the stock that leaves in a period.</summary>
    public (double Least, double Most) Outflow(ReadOnlySpan<double> pair)
    {
        InventoryModel model = layout.Lattice.Model;
        double most = InventoryModel.Sum(pair[..(layout.Lattice.Pivot + 1)]) - model.LowestStock;
        return (Math.Clamp(model.Demand.Least, pair[0], Math.Max(most, pair[0])), Math.Max(pair[0], Math.Min(model.Demand.Most, most)));
    }

    /// <summary>V(s) - γ E V(next) - E cost, which a feasible V keeps at or below zero.</summary>
    public double Violation(ReadOnlySpan<double> pair, Func<double, double> excess)
    {
        InventoryModel model = layout.Lattice.Model;
        (double least, double most) = Outflow(pair);
        double next = Intercept;
        foreach (Ridge ridge in layout.Ridges)
        {
            next += ridge.IsTotal
                ? Expected(ridge, InventoryModel.Sum(pair[..(ridge.To + 2)]), least, most, excess)
                : At(ridge, InventoryModel.Sum(pair[(ridge.From + 2)..(ridge.To + 2)]));
        }
        return At(pair) - (model.Discount * next) - model.Cost(pair, excess);
    }

    /// <summary>E ridge(total - W), by parts: each linear piece's slope, times the expected stretch of it that W covers.</summary>
    private double Expected(Ridge ridge, double total, double least, double most, Func<double, double> excess)
    {
        ReadOnlySpan<double> values = Values(ridge);
        double expected = At(ridge, total - least), outflow = least, above = excess(least);
        int piece = Math.Min((int)Math.Floor((total - least) / step) - ridge.Least, ridge.Count - 2);
        for (; piece >= 0 && outflow < most; piece--)
        {
            outflow = Math.Min(most, total - ((piece + ridge.Least) * step));
            double beyond = excess(outflow);
            expected -= (values[piece + 1] - values[piece]) / step * (above - beyond);
            above = beyond;
        }
        return expected;
    }
}
