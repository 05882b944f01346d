using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// Finds one threshold for all rows to start from. Smooth rates are flat far from the scores, so where a class is rare, descent from
/// the plain fit's threshold could end at a constant answer.
/// </summary>
internal static class ThresholdSearch
{
    private const int MostTried = 500;

    /// <summary>
    /// The threshold with the least objective among those that break the limits least, or 0 if that is as good. Comparisons of groups
    /// have no say, since no common threshold but a useless one would meet them.
    /// </summary>
    public static double Best(FittingSet set, Lagrangian function, IEnumerable<Comparison> comparisons)
    {
        Comparison[] caps = [.. comparisons.Where(comparison => !comparison.Rule.ComparesGroups)];
        double[] scores = function.Link.Scores[..set.Rows.Length], tally = set.Counter.Tally(set.Rows, _ => Choices.Yes);
        int[] rows = [.. set.Rows];
        Array.Sort(scores, rows);
        (double Excess, double Objective) least = Merit(function.Counted);
        double best = 0;
        for (int i = 0, next = 0; i < rows.Length - 1; i++)
        {
            int entry = set.Counter.CellOf[rows[i]] * set.Counter.Choices.Count;
            tally[entry + Choices.Yes] -= set.Counter.WeightOf(rows[i]);
            tally[entry + Choices.No] += set.Counter.WeightOf(rows[i]);
            if (i >= next && scores[i] < scores[i + 1])
            {
                // Steps are finer towards the ends, where a few rows are a large share of one answer.
                next = i + Math.Min(rows.Length / MostTried, Math.Min(i, rows.Length - i) / 20);
                if (Merit(tally) is var merit && merit.CompareTo(least) < 0)
                {
                    (least, best) = (merit, (scores[i] + scores[i + 1]) / 2);
                }
            }
        }
        return best;

        (double, double) Merit(double[] counts) => (caps.Sum(cap => Math.Max(0, cap.Excess(counts))), set.Counter.Objective.Value(counts));
    }
}
