using Sfls.Algorithms.Rules;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>One comparison as training pursues it: a term of the augmented Lagrangian, in units of the total loss.</summary>
internal sealed class ConstraintTerm(Comparison stated)
{
    private const double BaseRho = 8, MostGrowth = 4096;

    /// <summary>What the loss counts for beside the objective, given that thresholds move free of it.</summary>
    private const double LossWeight = 0.5;

    private double multiplier, rho, growth = 1, shift, margin, startExcess;

    /// <summary>The comparison as the user gave it.</summary>
    public Comparison Stated { get; } = stated;

    /// <summary>The comparison with the limit that is pursued now, which may be stricter.</summary>
    public Comparison Current { get; private set; } = stated;

    /// <summary>Whether the last round left it broken by several rows, and not much less than before.</summary>
    public bool IsStalled { get; private set; }

    public void Tighten(double limit)
    {
        Current = WithLimit(limit);
        growth = 1;
    }

    /// <summary>Starts a round. The smooth excess is shifted to equal the counted one, so it lends only its slope.</summary>
    /// <param name="smooth">The smooth tally.</param>
    /// <param name="counted">The real one.</param>
    /// <param name="objectiveWeight">The objective's weight against the loss, which the term must be able to match.</param>
    public void Anchor(double[] smooth, double[] counted, double objectiveWeight)
    {
        shift = Current.Excess(counted) - Current.Excess(smooth);
        startExcess = Excess(smooth);
        // Moving a rate by a standard error costs about one unit of loss, whatever its group's size.
        rho = BaseRho * growth * (LossWeight + objectiveWeight) / Current.Variance(counted);
    }

    public double Cost(double[] smooth) => Multiplier(smooth) is var price ? price * price / (2 * rho) : 0;

    /// <summary>The derivative of <see cref="Cost"/> in the excess.</summary>
    public double Multiplier(double[] smooth) => Math.Max(0, multiplier + (rho * Excess(smooth)));

    /// <summary>Ends a round.</summary>
    /// <param name="smooth">The smooth tally.</param>
    /// <param name="counted">The real one.</param>
    /// <param name="dither">A number from 0 to 1, which keeps margins from going round in a cycle.</param>
    public void Update(double[] smooth, double[] counted, double dither)
    {
        double excess = Excess(smooth), row = Current.RowWorth(counted);
        multiplier = Multiplier(smooth);
        IsStalled = excess > 2 * row && excess > startExcess / 4;
        if (excess > row / 2 && excess > startExcess / 2)
        {
            growth = Math.Min(MostGrowth, growth * 2);
        }
        // Counts jitter about the smooth excess, so a comparison that is only just broken is aimed further inside.
        if (Current.Excess(counted) > 0)
        {
            margin += excess < 3 * row ? row * (0.25 + (dither / 2)) : 0;
        }
        else
        {
            margin *= 0.8;
        }
        margin = Math.Min(margin, Current.Room(counted) / 2);
    }

    public void Transfer(StateArchive archive)
    {
        Current = WithLimit(archive.Value(Current.Rule.Limit));
        multiplier = archive.Value(multiplier);
        growth = archive.Value(growth);
        margin = archive.Value(margin);
    }

    private Comparison WithLimit(double limit) => Stated with { Rule = Stated.Rule with { Limit = limit } };

    private double Excess(double[] smooth) => Current.Excess(smooth) + shift + margin;
}
