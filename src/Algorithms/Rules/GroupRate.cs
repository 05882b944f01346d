using Sfls.Algorithms.Statistics;
using Sfls.Data;

namespace Sfls.Algorithms.Rules;

/// <summary>One rate in one group, as a function of a tally: how many rows of each cell got each decision.</summary>
internal sealed class GroupRate
{
    private readonly Fraction[] fractions;

    /// <param name="term">The rate.</param>
    /// <param name="group">The group's name.</param>
    /// <param name="outcomes">What each of the group's entries in a tally stands for.</param>
    public GroupRate(RateTerm term, string group, IEnumerable<(int Entry, Outcome Outcome)> outcomes)
    {
        Kind = term.Kind;
        Group = group;
        Name = term.NameOn(group);
        fractions =
        [
            .. outcomes.Where(each => Kind.Among(each.Outcome))
                .GroupBy(each => Kind.AveragesClasses ? each.Outcome.Truth : 0)
                .Select(among => new Fraction(
                    [.. among.Where(each => Kind.Hit(each.Outcome)).Select(each => each.Entry)],
                    [.. among.Select(each => each.Entry)], among.Key)),
        ];
    }

    public RateKind Kind { get; }

    public string Group { get; }

    public string Name { get; }

    /// <summary>False where the group has no row that the rate could count, whatever is decided.</summary>
    public bool HasRows => fractions.Length > 0;

    /// <summary>The counts behind the rate: one share, or one for each class that it averages.</summary>
    public Proportion[] Shares(double[] tally) =>
        Array.ConvertAll(fractions, part => new Proportion((int)Sum(tally, part.Hits), (int)Sum(tally, part.Among)));

    /// <summary>The rows behind each share, with its class, which is 0 where there is one share for all.</summary>
    public IEnumerable<(int Class, RowMass Hits, RowMass Misses)> Shares(RowMass[] masses) => fractions.Select(part => (
        part.Class,
        RowMass.Sum(part.Hits.Select(entry => masses[entry])),
        RowMass.Sum(part.Among.Except(part.Hits).Select(entry => masses[entry]))));

    /// <summary>How many rows it is a share of.</summary>
    public int Rows(double[] tally) => (int)fractions.Sum(part => Sum(tally, part.Among));

    /// <summary>The rate. A tally may hold parts of rows, which makes it smooth.</summary>
    public double Value(double[] tally)
    {
        double total = 0;
        int present = 0;
        foreach (Fraction part in fractions)
        {
            if (Sum(tally, part.Among) is > 0 and var rows)
            {
                total += Sum(tally, part.Hits) / rows;
                present++;
            }
        }
        return present > 0 ? total / present : Kind.WhenEmpty;
    }

    /// <summary>
    /// The rate's variance over samples like the tally's, but <paramref name="growth"/> times as large. A hit and a miss are added, so
    /// that it is never 0.
    /// </summary>
    public double Variance(double[] tally, double growth = 1)
    {
        double sum = 0;
        foreach (Fraction part in fractions)
        {
            double rows = growth * Math.Max(1, Sum(tally, part.Among)), share = ((growth * Sum(tally, part.Hits)) + 1) / (rows + 2);
            sum += share * (1 - share) / rows;
        }
        return sum / fractions.Length / fractions.Length;
    }

    /// <summary>Adds <paramref name="factor"/> times the rate's derivative in each entry of the tally.</summary>
    public void AddSlopes(double[] tally, double factor, double[] slopes)
    {
        Fraction[] present = Array.FindAll(fractions, part => Sum(tally, part.Among) > 0);
        foreach (Fraction part in present)
        {
            double rows = Sum(tally, part.Among), each = factor / present.Length / rows, share = Sum(tally, part.Hits) / rows;
            foreach (int entry in part.Hits)
            {
                slopes[entry] += each;
            }
            foreach (int entry in part.Among)
            {
                slopes[entry] -= each * share;
            }
        }
    }

    private static double Sum(double[] tally, int[] entries)
    {
        double sum = 0;
        foreach (int entry in entries)
        {
            sum += tally[entry];
        }
        return sum;
    }

    private sealed record Fraction(int[] Hits, int[] Among, int Class);
}
