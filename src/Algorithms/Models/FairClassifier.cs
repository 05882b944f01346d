using System.Text.Json.Nodes;
using Sfls.Algorithms.Data;

namespace Sfls.Algorithms.Models;

/// <summary>
/// A yes-or-no classifier. The randomised form says yes with probability score + ½, clipped to 0 and 1, and is the one that the
/// constraints bound. The thresholded form says yes where the score is above 0.
/// </summary>
internal sealed class FairClassifier : Classifier
{
    private readonly double[] x;
    private readonly double kappa;
    private readonly bool amongPositives;
    private readonly string yes, no;

    public FairClassifier(JsonObject problem, RowEncoding encoding, string[] classes, string[] positive, double[] x)
        : base(problem, encoding, classes)
    {
        (this.x, Positive, amongPositives) = (x, positive, ComparesTruePositives(problem));
        kappa = Json.Number(problem["kappa"]);
        string[] negative = Array.FindAll(classes, label => Array.IndexOf(positive, label) < 0);
        yes = string.Join(" or ", positive);
        no = negative is [var only] ? only : $"not {yes}";
    }

    /// <summary>The labels that count as yes.</summary>
    public string[] Positive { get; }

    public override string[] ScoreNames => ["score", "probability"];

    public static bool ComparesTruePositives(JsonObject problem) => Json.Text(problem["parity"]) == "true-positive";

    public override Evaluation Evaluate(Examples examples, RowRole role)
    {
        // A tally for each group, and a last one for rows in none, of negative rows and then of positive ones.
        int groups = examples.Groups.Length;
        Tally[] negatives = Tally.Several(groups + 1), positives = Tally.Several(groups + 1);
        bool[] isPositive = Array.ConvertAll(examples.Classes, label => Labels.IndexOf(Positive, label) >= 0);
        double loss = 0;
        for (int row = 0; row < examples.Rows.Count; row++)
        {
            double score = examples.Rows.Dot(row, x);
            bool positive = isPositive[examples.ClassOf[row]];
            int group = groups == 0 || examples.GroupOf[row] < 0 ? groups : examples.GroupOf[row];
            (positive ? positives : negatives)[group].Add(score);
            loss += Loss(positive ? score : -score);
        }

        Tally[] everyone = [.. negatives.Zip(positives, (negative, positive) => Tally.Sum(negative, positive))];
        return new(
            role,
            examples.Rows.Count,
            loss / examples.Rows.Count,
            Constraints(examples.Groups, amongPositives ? positives : everyone),
            [Rates("randomised", tally => tally.Randomised), Rates("thresholded", tally => tally.Thresholded)]);

        Decisions Rates(string name, Func<Tally, double> yeses)
        {
            Tally negative = Tally.Sum(negatives), positive = Tally.Sum(positives);
            return new(
                name,
                new("accuracy", yeses(positive) + negative.Rows - yeses(negative), examples.Rows.Count),
                [new(no, yeses(negative), negative.Rows), new(yes, positive.Rows - yeses(positive), positive.Rows)],
                [.. examples.Groups.Select((group, g) => new Rate(group, yeses(everyone[g]), everyone[g].Rows))],
                [.. examples.Groups.Select((group, g) => new Rate(group, yeses(positives[g]), positives[g].Rows))]);
        }
    }

    protected override Prediction Predict(SparseRows rows, int row, RandomSource? random)
    {
        double score = rows.Dot(row, x), probability = Probability(score);
        return new((random is null ? score > 0 : random.NextDouble() < probability) ? yes : no, [score, probability]);
    }

    private static double Probability(double score) => Math.Clamp(score + 0.5, 0, 1);

    private ConstraintValue[] Constraints(string[] groups, Tally[] tallies)
    {
        List<ConstraintValue> constraints = [];
        for (int favoured = 0; favoured < groups.Length; favoured++)
        {
            for (int other = 0; other < groups.Length; other++)
            {
                if (other != favoured)
                {
                    double value =
                        tallies[favoured].YesBound / tallies[favoured].Rows + tallies[other].NoBound / tallies[other].Rows / kappa;
                    constraints.Add(new($"rate({groups[other]}) >= kappa * rate({groups[favoured]})", value, 1 / kappa, null));
                }
            }
        }

        return [.. constraints];
    }

    /// <summary>
    /// Sums over some rows: the yeses of each classifier, and the convex bounds on the randomised one's yeses and noes.
    /// </summary>
    private sealed class Tally
    {
        public int Rows { get; private set; }

        public double Randomised { get; private set; }

        public double Thresholded { get; private set; }

        public double YesBound { get; private set; }

        public double NoBound { get; private set; }

        public static Tally[] Several(int count) => Array.ConvertAll(new object[count], _ => new Tally());

        public static Tally Sum(params Tally[] parts)
        {
            Tally sum = new();
            foreach (Tally part in parts)
            {
                sum.Rows += part.Rows;
                sum.Randomised += part.Randomised;
                sum.Thresholded += part.Thresholded;
                sum.YesBound += part.YesBound;
                sum.NoBound += part.NoBound;
            }

            return sum;
        }

        public void Add(double score)
        {
            Rows++;
            Randomised += Probability(score);
            Thresholded += score > 0 ? 1 : 0;
            YesBound += Math.Max(0, 0.5 + score);
            NoBound += Math.Max(0, 0.5 - score);
        }
    }
}
