using Sfls.Algorithms.Rules;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>One comparison as training pursues it: a term of the augmented Lagrangian, in units of the total loss.</summary>
internal sealed class Target(Comparison stated)
{
    private const double Firmness = 8, MostGrowth = 4096;

    private double multiplier, firmness, growth = 1, shift, margin, startExcess;

    /// <summary>The comparison as the user gave it.</summary>
    public Comparison Stated { get; } = stated;

    /// <summary>The comparison with the limit that is pursued now, which may be stricter.</summary>
    public Comparison Pursued { get; private set; } = stated;

    public void Pursue(double limit)
    {
        Pursued = WithLimit(limit);
        growth = 1;
    }

    /// <summary>Starts a round. The smooth excess is shifted to equal the counted one, so it lends only its slope.</summary>
    /// <param name="smooth">The smooth tally.</param>
    /// <param name="counted">The real one.</param>
    /// <param name="emphasis">The objective's weight against the loss, which the term must be able to match.</param>
    public void Anchor(double[] smooth, double[] counted, double emphasis)
    {
        shift = Pursued.Excess(counted) - Pursued.Excess(smooth);
        startExcess = Excess(smooth);
        // Moving a rate by a standard error costs about one unit of loss, whatever its group's size.
        firmness = Firmness * growth * (1 + emphasis) / Pursued.Variance(counted);
    }

    public double Cost(double[] smooth) => Price(smooth) is var price ? price * price / (2 * firmness) : 0;

    /// <summary>The derivative of <see cref="Cost"/> in the excess.</summary>
    public double Price(double[] smooth) => Math.Max(0, multiplier + (firmness * Excess(smooth)));

    /// <summary>Ends a round.</summary>
    /// <param name="smooth">The smooth tally.</param>
    /// <param name="counted">The real one.</param>
    /// <param name="dither">A number from 0 to 1, which keeps margins from going round in a cycle.</param>
    public void Update(double[] smooth, double[] counted, double dither)
    {
        double excess = Excess(smooth), row = Pursued.RowWorth(counted);
        multiplier = Price(smooth);
        if (excess > row / 2 && excess > startExcess / 2)
        {
            growth = Math.Min(MostGrowth, growth * 2);
        }
        // Counts jitter about the smooth excess, so a comparison that is only just broken is aimed further inside.
        if (Pursued.Excess(counted) > 0)
        {
            margin += excess < 3 * row ? row * (0.25 + (dither / 2)) : 0;
        }
        else
        {
            margin *= 0.8;
        }
        margin = Math.Min(margin, Pursued.Room(counted) / 2);
    }

    public void Transfer(StateArchive archive)
    {
        Pursued = WithLimit(archive.Value(Pursued.Rule.Limit));
        multiplier = archive.Value(multiplier);
        growth = archive.Value(growth);
        margin = archive.Value(margin);
    }

    private Comparison WithLimit(double limit) => Stated with { Rule = Stated.Rule with { Limit = limit } };

    private double Excess(double[] smooth) => Pursued.Excess(smooth) + shift + margin;
}
