using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.Rules;
using Sfls.Algorithms.Runs;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Models;

/// <summary>
/// A yes-or-no classifier. The randomised form says yes with probability score + ½, clipped to 0 and 1, and is the one that the
/// constraints bound. The thresholded form says yes where the score is above 0.
/// </summary>
internal sealed class FairClassifier : Classifier
{
    private readonly double[] x;
    private readonly FairnessLosses losses;
    private readonly string yes, no;

    public FairClassifier(ClassifierParts parts)
        : base(parts)
    {
        x = parts.Positive is [] ? throw new InputException("no label counts as yes.") : parts.X;
        losses = new(parts.Problem, parts.Positive);
        string[] names = new Choices(parts.Classes, parts.Positive).Names;
        (no, yes) = (names[Choices.No], names[Choices.Yes]);
    }

    public override string[] ScoreNames => ["score", "probability"];

    public override bool ComparesTruePositives => losses.AmongPositives;

    public override string UnrandomisedNote =>
        "These are the thresholded classifier's predictions, which have no fairness guarantee. For that, add --randomised.";

    public override string[] Guarantee =>
    [
        $"Where the constraints hold, each group's {(ComparesTruePositives ? "true-" : "")}positive rate "
            + $"is at least {Json.Text(Parts.Problem["kappa"])} times any other's, for the randomised classifier.",
        "The thresholded classifier has no such guarantee. Training makes them hold on the constraints' rows only.",
    ];

    public override Evaluation Evaluate(Examples examples, RowRole role)
    {
        // A tally for each group, and a last one for rows in none, of negative rows and then of positive ones.
        int groups = examples.Groups.Length;
        Tally[] negatives = Tally.Several(groups + 1), positives = Tally.Several(groups + 1);
        bool[] isPositive = losses.PositiveClasses(examples);
        for (int row = 0; row < examples.Rows.Count; row++)
        {
            double score = examples.Rows.Dot(row, x);
            bool positive = isPositive[examples.ClassOf[row]];
            int group = groups == 0 || examples.GroupOf[row] < 0 ? groups : examples.GroupOf[row];
            (positive ? positives : negatives)[group].Add(score, examples.MassOf(row));
        }

        Tally[] everyone = [.. negatives.Zip(positives, (negative, positive) => Tally.Sum(negative, positive))];
        return Measure(
            examples, role, losses.Over(examples, examples), blocks: 1,
            Rates("randomised", tally => tally.Randomised), Rates("thresholded", tally => tally.Thresholded));

        Decisions Rates(string name, Func<Tally, double> yeses)
        {
            Tally negative = Tally.Sum(negatives), positive = Tally.Sum(positives);
            return new(
                name,
                new("accuracy", yeses(positive) + negative.Rows.Weight - yeses(negative), negative.Rows + positive.Rows),
                [new(no, yeses(negative), negative.Rows), new(yes, positive.Rows.Weight - yeses(positive), positive.Rows)],
                [.. examples.Groups.Select((group, g) => new Rate(group, yeses(everyone[g]), everyone[g].Rows))],
                [.. examples.Groups.Select((group, g) => new Rate(group, yeses(positives[g]), positives[g].Rows))])
            {
                OnlyAnswer = (yeses(positive) + yeses(negative)) switch
                {
                    0 => no,
                    var count => count == positive.Rows.Weight + negative.Rows.Weight ? yes : null,
                },
            };
        }
    }

    protected override LimitSample[] SampleLimits(Examples examples) => Pooling.Sample(losses.Over(examples, examples), x, blocks: 1);

    protected override Prediction Predict(SparseRows rows, int row, double? draw)
    {
        double score = rows.Dot(row, x), probability = Probability(score);
        return new((draw is null ? score > 0 : draw < probability) ? yes : no, [score, probability]);
    }

    private static double Probability(double score) => Math.Clamp(score + 0.5, 0, 1);

    /// <summary>The yeses of each classifier, summed over some rows.</summary>
    private sealed class Tally
    {
        public RowMass Rows { get; private set; }

        public double Randomised { get; private set; }

        public double Thresholded { get; private set; }

        public static Tally[] Several(int count) => Array.ConvertAll(new object[count], _ => new Tally());

        public static Tally Sum(params Tally[] parts)
        {
            Tally sum = new();
            foreach (Tally part in parts)
            {
                sum.Rows += part.Rows;
                sum.Randomised += part.Randomised;
                sum.Thresholded += part.Thresholded;
            }

            return sum;
        }

        public void Add(double score, RowMass row)
        {
            Rows += row;
            Randomised += row.Weight * Probability(score);
            Thresholded += score > 0 ? row.Weight : 0;
        }
    }
}
