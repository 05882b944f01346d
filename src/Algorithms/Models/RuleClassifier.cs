using Sfls.Algorithms.Problems.Classification;
using Sfls.Algorithms.Rules;
using Sfls.Algorithms.Runs;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Models;

/// <summary>A deterministic classifier that was trained under rules on its counted rates.</summary>
internal sealed class RuleClassifier : Classifier
{
    private readonly RuleSet ruleSet;
    private readonly Choices choices;
    private readonly double[] weights, unconstrained;

    public RuleClassifier(ClassifierParts parts)
        : this(parts, new RuleSet(parts.Problem))
    {
    }

    private RuleClassifier(ClassifierParts parts, RuleSet ruleSet)
        : base(parts with { Encoding = parts.Encoding with { Kept = ruleSet.Columns } })
    {
        this.ruleSet = ruleSet;
        choices = new(parts.Classes, parts.Positive);
        RuleChecks.CheckNames(ruleSet, choices, Encoding);
        weights = ByFeature(parts.X);
        unconstrained = parts.Unconstrained is [] ? [] : ByFeature(parts.Unconstrained);
    }

    public override int FormatVersion => 2;

    public override string[] ScoreNames => choices.IsBinary ? ["score"] : Array.ConvertAll(Classes, label => $"score {label}");

    public override string[] Guarantee =>
    [
        .. choices.IsBinary ? [$"{Wording.Quote(choices.Names[Choices.Yes])} counts as yes."] : Array.Empty<string>(),
        ruleSet.Confidence is { } confidence
            ? $"A feasible model is certified, at {Text.Percent(confidence)} confidence, to meet its rules on the population that its "
                + "training rows came from. A sample of it can still break one by chance."
            : "Training makes the rules hold on the training rows only. Set 'confidence' to certify them on new rows.",
    ];

    protected override string Remedy => ruleSet.Rules is []
        ? "Minimise balanced_error, or add a rule that holds the other kind of error down."
        : "Loosen the rules, or add one that a constant answer breaks, such as a limit on each class's error.";

    protected override bool SeeksAccuracy => ruleSet.Objective.ToString() == RateKind.Error.Name;

    public override Evaluation Evaluate(Examples examples, RowRole role)
    {
        RuleCounter counter = new(ruleSet, choices, examples);
        IEnumerable<int> rows = Enumerable.Range(0, examples.Rows.Count);
        int[] decisions = Decide(examples.Rows, weights);
        RowMass[] tally = counter.Masses(decisions);
        double[]? free = unconstrained is [] ? null : Scoring.Tally(counter, examples.Rows, rows, unconstrained, choices.Scores);
        RuleEstimate[] rules = Array.ConvertAll(counter.Rules, counted => new RuleEstimate(
            counted.Rule,
            RateEstimate.Of(counted, tally) with { Unconstrained = free is null ? double.NaN : counted.Value(free) },
            Array.ConvertAll(counted.Rates, Read)));
        Decisions byClass = ByClass(examples, counter.TruthOf, decisions);
        ConstraintValue[] constraints = Array.ConvertAll(
            rules, each => new ConstraintValue(each.Whole.Name, each.Whole.Value, each.Rule.Limit, null) { IsFloor = each.Rule.IsFloor });
        return new(role, decisions.Length, Read(counter.Objective).Value, constraints, [byClass])
        {
            Report = new(rules, Read(counter.Objective), Read(counter.Error), 1 - byClass.MajorityAccuracy),
        };

        RateEstimate Read(GroupRate rate) =>
            RateEstimate.Of(rate, tally) with { Unconstrained = free is null ? double.NaN : rate.Value(free) };
    }

    protected override LimitSample[] SampleLimits(Examples examples)
    {
        RuleCounter counter = new(ruleSet, choices, examples);
        return Pooling.Sample(counter.Rules, counter.Masses(Decide(examples.Rows, weights)));
    }

    protected override Prediction Predict(SparseRows rows, int row, double? draw)
    {
        double[] scores = new double[choices.Scores];
        return new(choices.Names[Scoring.Decide(rows, row, weights, scores.Length, scores)], scores);
    }

    private double[] ByFeature(double[] x) => Scoring.Transpose(x, choices.Scores, Encoding.Width, Encoding.Width);

    private int[] Decide(SparseRows rows, double[] byFeature)
    {
        double[] scores = new double[choices.Scores];
        return [.. Enumerable.Range(0, rows.Count).Select(row => Scoring.Decide(rows, row, byFeature, scores.Length, scores))];
    }

    private Decisions ByClass(Examples examples, int[] truths, int[] decisions)
    {
        RowMass all = default;
        var rows = new RowMass[choices.Count];
        double[] wrong = new double[choices.Count];
        for (int row = 0; row < truths.Length; row++)
        {
            RowMass mass = examples.MassOf(row);
            all += mass;
            if (truths[row] >= 0)
            {
                rows[truths[row]] += mass;
                wrong[truths[row]] += decisions[row] == truths[row] ? 0 : mass.Weight;
            }
        }

        Rate[] errors = [.. choices.Names.Select((name, choice) => new Rate(name, wrong[choice], rows[choice]))];
        return new("decisions", new("accuracy", RowMass.Sum(rows).Weight - wrong.Sum(), all), errors, [], [])
        {
            OnlyAnswer = decisions is [var first, ..] && !decisions.AsSpan().ContainsAnyExcept(first) ? choices.Names[first] : null,
        };
    }
}
