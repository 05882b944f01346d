using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;

namespace Sfls.Algorithms.Methods.Rates;

/// <summary>
/// Mends broken limits a few rows at a time, for groups so small that smooth rates say little about their counts. Each move takes one
/// rate along the direction that disturbs the fit least, and searches that line exactly: decision by decision, as they change.
/// </summary>
internal sealed class Restoration(FittingSet set, Trainer trainer, ConstraintTerm[] terms)
{
    /// <summary>The most passes that one attempt takes.</summary>
    public const int MostPasses = 2 * MostMoves;

    private const int MostMoves = 24, MostChanges = 100;

    private readonly double[] gradient = new double[set.Variables], direction = new double[set.Variables];
    private readonly double[] drifts = new double[set.Rows.Length * set.Stride];

    /// <summary>Works on a copy of the trainer's weights, which have just been measured. The watcher sees where it gets to.</summary>
    public void Attempt(RandomSource random)
    {
        Lagrangian function = trainer.Function;
        double[] weights = [.. trainer.Point];
        for (int move = 0; move < MostMoves; move++)
        {
            ConstraintTerm[] broken = Array.FindAll(terms, term => term.Current.Violation(function.Counted) > MultiplierMethod.Rounding);
            if (broken.Length == 0)
            {
                return;
            }
            Comparison chosen = broken[random.Next(broken.Length)].Current;
            bool lowers = chosen.Low is null || (chosen.High is not null && random.Next(2) == 0);
            function.RateGradient(lowers ? chosen.High! : chosen.Low!, lowers ? -1 : 1, gradient);
            trainer.Precondition(gradient, direction);
            function.Score(direction, drifts);
            if (BestLength(function) is > 0 and var length)
            {
                Dense.Add(weights, length, direction);
                function.Measure(weights);
            }
        }
    }

    /// <summary>The step along the direction after which the limits are least broken, or 0 if none is an improvement.</summary>
    private double BestLength(Lagrangian function)
    {
        Change[] changes = FirstChanges(function.Link.Scores);
        double[] tally = [.. function.Counted];
        double least = TotalExcess(tally), best = 0;
        for (int i = 0; i < Math.Min(changes.Length, MostChanges) && least > 0; i++)
        {
            tally[changes[i].From] -= changes[i].Weight;
            tally[changes[i].To] += changes[i].Weight;
            double next = i + 1 < changes.Length ? changes[i + 1].Length : 2 * changes[i].Length;
            if (next > changes[i].Length && TotalExcess(tally) is var excess && excess < least)
            {
                least = excess;
                best = (changes[i].Length + next) / 2;
            }
        }
        return best;
    }

    private double TotalExcess(double[] tally)
    {
        double sum = 0;
        foreach (ConstraintTerm term in terms)
        {
            sum += term.Current.Excess(tally) is > MultiplierMethod.Rounding and var excess ? excess : 0;
        }
        return sum;
    }

    /// <summary>Where along the direction each row's decision first changes, nearest first.</summary>
    private Change[] FirstChanges(double[] scores)
    {
        List<Change> changes = [];
        int choices = set.Counter.Choices.Count;
        for (int row = 0; row < set.Rows.Length; row++)
        {
            int first = row * set.Stride, entry = set.Counter.CellOf[set.Rows[row]] * choices;
            int now = Choices.Decide(scores.AsSpan(first, set.Lanes));
            Change nearest = new(double.PositiveInfinity, 0, 0, 0);
            for (int other = 0; other < choices; other++)
            {
                double closing = Of(drifts, first, other) - Of(drifts, first, now);
                double length = (Of(scores, first, now) - Of(scores, first, other)) / closing;
                nearest = closing > 0 && length < nearest.Length ? new(length, entry + now, entry + other, set.RowWeights[row]) : nearest;
            }
            if (double.IsFinite(nearest.Length))
            {
                changes.Add(nearest);
            }
        }
        return [.. changes.OrderBy(change => change.Length).Take(MostChanges + 1)];
    }

    /// <summary>A choice's score. With one score a row, no has 0.</summary>
    private double Of(double[] scores, int first, int choice) => set.Lanes == 1 ? choice * scores[first] : scores[first + choice];

    /// <summary>At this length of step, a row moves from one entry of the tally to another.</summary>
    private readonly record struct Change(double Length, int From, int To, double Weight);
}
