using MathNet.Numerics;

namespace Sfls.Algorithms.Statistics;

/// <summary>
/// An exact unconditional test that p > slope × q + offset, for the chances p and q behind two independent shares. Samples are
/// ordered by their likelihood ratio. The p-value is the greatest chance, on the line where the two sides are equal, of a sample
/// at least as telling as the one seen. Only a confidence interval for q is searched, and its risk is added (Berger and Boos).
/// </summary>
/// <remarks>
/// More hits for p, or fewer for q, make a sample more telling. So over a piece of the line the chance is at most that at the
/// piece's greatest p and least q, and a finite search gives a true bound.
/// </remarks>
internal sealed class TwoShareTest
{
    private const int Pieces = 200, Halvings = 40;

    /// <summary>The part of the risk that the interval for q takes.</summary>
    private const double IntervalPart = 0.02;

    /// <summary>Counts further from their mean than this many deviations, and as many rows, are all taken as telling.</summary>
    private const double Reach = 7;

    private readonly int pRows, qRows;
    private readonly double slope, offset;

    private TwoShareTest(int pRows, int qRows, double slope, double offset)
    {
        this.pRows = pRows;
        this.qRows = qRows;
        this.slope = slope;
        this.offset = offset;
    }

    /// <summary>
    /// Whether the shares show it. Where p ≤ slope × q + offset, the chance of true is at most <paramref name="risk"/>. The slope is
    /// in (0, 1] and the offset in (-slope, 0].
    /// </summary>
    public static bool Shows(Proportion p, double slope, Proportion q, double offset, double risk)
    {
        if (p.Rows == 0 || q.Rows == 0)
        {
            return false;
        }
        TwoShareTest test = new(p.Rows, q.Rows, slope, offset);
        double seen = test.Evidence(p.Hits, q.Hits), intervalRisk = IntervalPart * risk;
        double least = Math.Max(ShareBounds.Lower([q], intervalRisk / 2), -offset / slope), most = ShareBounds.Upper([q], intervalRisk / 2);
        return seen > 0 && (least > most || test.StaysUnlikely(seen, least, most, risk - intervalRisk));
    }

    /// <summary>The binomial chances of each count in the likely range, which starts at <paramref name="first"/>.</summary>
    private static double[] Chances(int rows, double chance, out int first)
    {
        (first, int last) = LikelyCounts(rows, chance);
        double[] chances = new double[last - first + 1];
        int mode = Math.Clamp((int)((rows + 1) * chance), first, last);
        if (chance is <= 0 or >= 1)
        {
            chances[mode - first] = 1;
            return chances;
        }
        double odds = chance / (1 - chance);
        chances[mode - first] =
            Math.Exp(SpecialFunctions.BinomialLn(rows, mode) + (mode * Math.Log(chance)) + ((rows - mode) * Math.Log(1 - chance)));
        for (int hits = mode; hits < last; hits++)
        {
            chances[hits + 1 - first] = chances[hits - first] * odds * (rows - hits) / (hits + 1);
        }
        for (int hits = mode; hits > first; hits--)
        {
            chances[hits - 1 - first] = chances[hits - first] / odds * hits / (rows - hits + 1);
        }
        return chances;
    }

    private static (int First, int Last) LikelyCounts(int rows, double chance)
    {
        double reach = Reach * (1 + Math.Sqrt(rows * chance * (1 - chance)));
        return ((int)Math.Max(0, (rows * chance) - reach), (int)Math.Min(rows, Math.Ceiling((rows * chance) + reach)));
    }

    private bool StaysUnlikely(double seen, double least, double most, double risk)
    {
        Dictionary<int, int> fewest = [];
        for (int piece = 0; piece < Pieces; piece++)
        {
            double q = double.Lerp(least, most, (double)piece / Pieces), p = OnLine(double.Lerp(least, most, (piece + 1.0) / Pieces));
            double[] qChances = Chances(qRows, q, out int qFirst), pBelow = Chances(pRows, p, out int pFirst);
            for (int i = 1; i < pBelow.Length; i++)
            {
                pBelow[i] += pBelow[i - 1];
            }
            // What is summed is the chance of a less telling sample, so that leaving out far counts errs on the safe side.
            double lessTelling = 0;
            for (int i = 0; i < qChances.Length; i++)
            {
                if (!fewest.TryGetValue(qFirst + i, out int needed))
                {
                    needed = fewest[qFirst + i] = FewestHits(qFirst + i, seen, fewest.GetValueOrDefault(qFirst + i - 1));
                }
                lessTelling += needed > pFirst ? qChances[i] * pBelow[Math.Min(needed - pFirst, pBelow.Length) - 1] : 0;
            }
            if (1 - lessTelling > risk)
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>The fewest hits for p, known to be at least <paramref name="from"/>, that are as telling as the sample seen.</summary>
    private int FewestHits(int qHits, double seen, int from)
    {
        int hits = Math.Max(from, (int)(pRows * OnLine((double)qHits / qRows)));
        while (hits <= pRows && Evidence(hits, qHits) < seen * (1 - 1e-9))
        {
            hits++;
        }
        return hits;
    }

    private double OnLine(double q) => Math.Clamp((slope * q) + offset, 0, 1);

    /// <summary>The logarithm of the likelihood ratio against the likeliest point of the line, or 0 on the wrong side of it.</summary>
    private double Evidence(int pHits, int qHits)
    {
        double p = (double)pHits / pRows, q = (double)qHits / qRows;
        if (p <= (slope * q) + offset)
        {
            return 0;
        }
        // The likelihood is concave along the line, so its derivative is bisected.
        double below = -offset / slope, above = 1;
        for (int i = 0; i < Halvings; i++)
        {
            double middle = (below + above) / 2, onLine = OnLine(middle);
            if ((slope * pRows * (p - onLine) / (onLine * (1 - onLine))) + (qRows * (q - middle) / (middle * (1 - middle))) > 0)
            {
                below = middle;
            }
            else
            {
                above = middle;
            }
        }
        double likeliest = (below + above) / 2;
        return (pRows * Proportion.Divergence(p, OnLine(likeliest))) + (qRows * Proportion.Divergence(q, likeliest));
    }
}
