using Sfls.Algorithms;

namespace Portfolio;

/// <summary>
/// The greatest mean return whose CVaR, the mean loss in the worst <paramref name="tail"/> of years, is at most
/// <paramref name="limit"/>. x is the share held in each asset, and then t: CVaR is the least of t + E(loss - t)+ / tail.
/// </summary>
public sealed class PortfolioProblem(double limit, double tail)
    : Problem(Domain.Box([0, 0, 0, -0.5], [1, 1, 1, 0.5]), new Constraint("CVaR", limit), new Constraint("invested", 1))
{
    private const int Assets = 3;
    private static readonly double[] Means = [0.04, 0.07, 0.10], Deviations = [0.10, 0.18, 0.30];

    public override double[] Start() => new double[Assets + 1];

    public override void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient)
    {
        Span<double> returns = stackalloc double[Assets];
        for (int draw = 0; draw < batch; draw++)
        {
            double loss = 0, t = x[Assets];
            for (int a = 0; a < Assets; a++)
            {
                returns[a] = Means[a] + Deviations[a] * random.NextNormal();
                loss -= x[a] * returns[a];
                values[2] += x[a] / batch;
            }

            double inTail = loss > t ? 1 / tail : 0;
            values[0] += loss / batch;
            values[1] += (t + inTail * (loss - t)) / batch;
            gradient[Assets] += weights[1] * (1 - inTail) / batch;
            for (int a = 0; a < Assets; a++)
            {
                gradient[a] += (weights[2] - (weights[0] + weights[1] * inTail) * returns[a]) / batch;
            }
        }
    }
}
