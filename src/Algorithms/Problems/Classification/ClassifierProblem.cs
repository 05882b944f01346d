using Sfls.Algorithms.Rules;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Problems.Classification;

/// <summary>
/// Minimise one counted rate, under rules on others. Its functions are the rules' values on all training rows, negated where the limit
/// is a floor. They are steps, not convex functions, so only the method of rates can solve it.
/// </summary>
internal sealed class ClassifierProblem : Problem, IExactProblem
{
    private const double LargestNorm = 1e100;

    public ClassifierProblem(RuleSet ruleSet, TrainingData data, double penalty)
        : this(ruleSet, data, Fit(ruleSet, data, penalty, out string[] notes))
    {
        Notes = Fitted.Counter.Choices is { IsBinary: true, Names: [var no, var yes] }
            ? [$"{Wording.Quote(yes)} counts as yes, and {Wording.Quote(no)} as no. Set 'positive' to change that.", .. notes]
            : notes;
    }

    private ClassifierProblem(RuleSet ruleSet, TrainingData data, FittingSet fitted)
        : base(
            Domain.Ball(fitted.Dimension, LargestNorm),
            Array.ConvertAll(ruleSet.Rules, rule => new Constraint(rule.ToString(), Signed(rule, rule.Limit))))
    {
        RuleSet = ruleSet;
        Data = data;
        Fitted = fitted;
        CalibrationRows = [.. Enumerable.Range(0, data.Train.IsCalibration.Length).Where(row => data.Train.IsCalibration[row])];
    }

    public RuleSet RuleSet { get; }

    /// <summary>The training rows, less those for calibration.</summary>
    public FittingSet Fitted { get; }

    /// <summary>The training rows that are set aside to certify a model.</summary>
    public int[] CalibrationRows { get; }

    /// <summary>What the user should know about the labels and the groups.</summary>
    public string[] Notes { get; } = [];

    internal override TrainingData Data { get; }

    internal override Method? OwnMethod => Method.Rates;

    internal override long? RowsPerPass => Data.Train.Rows.Count;

    internal override string[]? Classes => Fitted.Counter.Choices.IsBinary ? null : Fitted.Counter.Choices.Classes;

    /// <summary>A rule's value as a function with an upper limit, or back again.</summary>
    public static double Signed(Rule rule, double value) => (rule.IsFloor ? -value : value) + 0.0;

    public void Evaluate(ReadOnlySpan<double> x, Span<double> values)
    {
        double[] tally = Tally(Enumerable.Range(0, Data.Train.Rows.Count), [.. x]);
        values[0] = Fitted.Counter.Objective.Value(tally);
        foreach ((int index, CountedRule counted) in Fitted.Counter.Rules.Index())
        {
            values[index + 1] = Signed(counted.Rule, counted.Value(tally));
        }
    }

    public double[] Tally(IEnumerable<int> rows, double[] weights) =>
        Scoring.Tally(Fitted.Counter, Fitted.Data, rows, weights, Fitted.Stride);

    /// <summary>The weights that give every row one decision, or null if there is no intercept to do it with.</summary>
    public double[]? Always(int decision)
    {
        if (!Data.Encoding.HasIntercept)
        {
            return null;
        }
        double[] weights = new double[Fitted.Dimension];
        int intercept = weights.Length - Fitted.Stride;
        if (Fitted.Lanes == 1)
        {
            weights[intercept] = decision == Choices.Yes ? 1 : -1;
        }
        else
        {
            weights[intercept + decision] = 1;
        }
        return weights;
    }

    public override void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient) =>
        throw new NotSupportedException("Counted rates have no subgradients.");

    /// <summary>One class's weights after another.</summary>
    internal override double[] Present(double[] x) => Scoring.Transpose(x, Fitted.Data.Width, Fitted.Lanes, Fitted.Stride);

    private static FittingSet Fit(RuleSet ruleSet, TrainingData data, double penalty, out string[] notes)
    {
        Examples train = data.Train;
        Choices choices = new(train.Classes, data.PositiveLabels);
        RuleChecks.CheckNames(ruleSet, choices, data.Encoding);
        RuleCounter counter = new(ruleSet, choices, train);
        notes = RuleChecks.CheckRows(ruleSet, counter, train, data.Encoding);
        int[] rows = [.. Enumerable.Range(0, train.Rows.Count).Where(row => train.IsCalibration is [] || !train.IsCalibration[row])];
        if (double.IsNaN(counter.Objective.Value(counter.Tally(rows, _ => 0))))
        {
            throw InputException.At(
                "problem.confidence", $"once {Text.Percent(Calibration.Share)} of the rows are set aside to certify the "
                + $"model, none is left on which to minimise {counter.Objective.Name}. More rows are needed.");
        }
        Ridge ridge = new(train.Rows, rows, train.Weights, [.. data.Encoding.Bins], penalty);
        return Array.TrueForAll(ridge.Sizes, size => size is > 1e-200 and < 1e200)
            ? new(train.Rows, rows, counter, ridge, Strata.For(ruleSet, train, rows, ridge), data.Encoding.HasIntercept)
            : throw InputException.At("problem.scale", "some of the data's numbers are too large or too small to work with. Use maxabs.");
    }
}
