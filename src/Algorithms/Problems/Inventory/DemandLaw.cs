using MathNet.Numerics.Distributions;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>A period's demand G: normal, truncated to [Least, Most].</summary>
internal sealed class DemandLaw
{
    private readonly double centre, spread, massBelow, mass;

    public DemandLaw(double centre, double spread, double least, double most)
    {
        (this.centre, this.spread, Least, Most) = (centre, spread, least, most);
        massBelow = Normal.CDF(centre, spread, least);
        mass = Normal.CDF(centre, spread, most) - massBelow;
        if (!(mass >= 1e-3))
        {
            throw InputException.At(
                "problem.demand_max", "demand_min to demand_max must hold at least 0.1% of the normal distribution of demand.");
        }
    }

    public double Least { get; }

    public double Most { get; }

    public double Mean => Least + Excess(Least);

    /// <summary>The largest density between two demands.</summary>
    public double PeakDensity(double from, double to) => to <= Least || from >= Most
        ? 0
        : Normal.PDF(centre, spread, Math.Clamp(centre, Math.Max(from, Least), Math.Min(to, Most))) / mass;

    public double Quantile(double share) => Math.Clamp(Normal.InvCDF(centre, spread, massBelow + (share * mass)), Least, Most);

    /// <summary>E (G - stock)+, in closed form. Every expectation in the inventory problem is a sum of these.</summary>
    public double Excess(double stock)
    {
        double from = Math.Clamp(stock, Least, Most);
        double massAbove = massBelow + mass - Normal.CDF(centre, spread, from);
        double densities = Normal.PDF(centre, spread, from) - Normal.PDF(centre, spread, Most);
        return stock >= Most ? 0 : (((centre - stock) * massAbove) + (spread * spread * densities)) / mass;
    }

    /// <summary><see cref="Excess"/> from a table, for simulations. It covers all but 1e-15 of the distribution.</summary>
    public Func<double, double> Tabulated(int steps)
    {
        double from = Math.Max(Least, centre - (9 * spread)), to = Math.Min(Most, centre + (9 * spread));
        double[] table = [.. Enumerable.Range(0, steps + 2).Select(k => Excess(double.Lerp(from, to, (double)k / steps)))];
        return stock =>
        {
            double place = (Math.Clamp(stock, from, to) - from) / (to - from) * steps;
            return double.Lerp(table[(int)place], table[(int)place + 1], place - (int)place) + Math.Max(from - stock, 0);
        };
    }

    /// <summary>Draws a batch in ascending order without sorting it: the gaps between sorted uniforms are exponential.</summary>
    public void DrawSorted(RandomSource random, Span<double> demands)
    {
        double total = 0;
        foreach (ref double demand in demands)
        {
            demand = total -= Math.Log(random.NextDouble());
        }
        total -= Math.Log(random.NextDouble());
        foreach (ref double demand in demands)
        {
            demand = Quantile(demand / total);
        }
    }
}
