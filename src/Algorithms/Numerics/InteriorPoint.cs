using Sfls.Algorithms.Kernels;

namespace Sfls.Algorithms.Numerics;

/// <summary>
/// Mehrotra's predictor-corrector method for the largest gains·x - ½ Σ (pull·x - its target)², with each constraint at most its target.
/// The pulls must bound x. Nothing rests on its accuracy.
/// </summary>
internal sealed class InteriorPoint
{
    private const int MostIterations = 80;
    private const double ToBoundary = 0.99;

    private readonly double[] gains, x, slack, price;
    private readonly IReadOnlyList<SparseRow> pulls, constraints;

    private InteriorPoint(double[] gains, IReadOnlyList<SparseRow> pulls, IReadOnlyList<SparseRow> constraints)
    {
        (this.gains, this.pulls, this.constraints, x) = (gains, pulls, constraints, new double[gains.Length]);
        slack = [.. constraints.Select(constraint => Math.Max(constraint.Target, 1))];
        price = Array.ConvertAll(slack, room => 0.1 / room);
    }

    /// <summary>A point within about <paramref name="gap"/> of the optimum. The limits should be of the order of 1 or more.</summary>
    public static double[] Maximise(double[] gains, IReadOnlyList<SparseRow> pulls, IReadOnlyList<SparseRow> constraints, double gap)
    {
        InteriorPoint method = new(gains, pulls, constraints);
        double infeasibility = 1;
        for (int i = 0; i < MostIterations && (infeasibility > 1e-6 || Dense.Dot(method.slack, method.price) > gap); i++)
        {
            double length = method.Iterate(gap / 2 / constraints.Count);
            if (!(length > 0))
            {
                break;
            }
            infeasibility *= 1 - length;
        }
        return method.x;
    }

    private static double LongestStep(double[] values, double[] moves)
    {
        double longest = double.PositiveInfinity;
        for (int i = 0; i < values.Length; i++)
        {
            longest = moves[i] < 0 ? Math.Min(longest, -values[i] / moves[i]) : longest;
        }
        return Math.Min(1, ToBoundary * longest);
    }

    /// <summary>Returns the shorter of the primal and dual steps, or 0 if rounding has spoilt the direction.</summary>
    private double Iterate(double leastProduct)
    {
        int count = slack.Length;
        double[] products = new double[count];
        Cholesky factor = new(x.Length);
        for (int i = 0; i < count; i++)
        {
            constraints[i].AddSquareTo(factor, price[i] / slack[i]);
        }

        foreach (SparseRow pull in pulls)
        {
            pull.AddSquareTo(factor, 1);
        }

        factor.Factorise();
        (_, double[] slackMove, double[] priceMove) = Direction(factor, products);
        (double primal, double dual) = (LongestStep(slack, slackMove), LongestStep(price, priceMove));
        double now = Dense.Dot(slack, price);
        double predicted = Enumerable.Range(0, count).Sum(i => (slack[i] + (primal * slackMove[i])) * (price[i] + (dual * priceMove[i])));
        double aim = Math.Max(Math.Pow(predicted / now, 3) * now / count, leastProduct);
        for (int i = 0; i < count; i++)
        {
            products[i] = aim - (primal * dual * slackMove[i] * priceMove[i]);
        }

        (double[] move, slackMove, priceMove) = Direction(factor, products);
        if (!Dense.IsFinite(move))
        {
            return 0;
        }

        (primal, dual) = (LongestStep(slack, slackMove), LongestStep(price, priceMove));
        Dense.Add(x, primal, move);
        Dense.Add(slack, primal, slackMove);
        Dense.Add(price, dual, priceMove);
        return Math.Min(primal, dual);
    }

    /// <summary>Newton's step towards feasibility and the given products of slack and price.</summary>
    private (double[] X, double[] Slack, double[] Price) Direction(Cholesky factor, double[] products)
    {
        double[] move = [.. gains], slackMove = new double[slack.Length], priceMove = new double[slack.Length];
        for (int i = 0; i < slack.Length; i++)
        {
            slackMove[i] = constraints[i].Target - constraints[i].Dot(x) - slack[i];
            constraints[i].AddTo(move, ((price[i] * slackMove[i]) - products[i]) / slack[i]);
        }

        foreach (SparseRow pull in pulls)
        {
            pull.AddTo(move, pull.Target - pull.Dot(x));
        }

        factor.Solve(move);
        for (int i = 0; i < slack.Length; i++)
        {
            slackMove[i] -= constraints[i].Dot(move);
            priceMove[i] = ((products[i] - (price[i] * slackMove[i])) / slack[i]) - price[i];
        }
        return (move, slackMove, priceMove);
    }
}
