using Sfls.Algorithms;

namespace Portfolio;

/// <summary>
/// The greatest mean return of a fully invested portfolio whose CVaR, the mean loss in the worst tail of periods, is at most a limit.
/// x is the share of each asset, and then t: CVaR is the least of t + E(loss - t)+ / tail.
/// </summary>
public sealed class PortfolioProblem : DataProblem, IReportingProblem
{
    private readonly double[][] returns;
    private readonly double tail;

    public PortfolioProblem(InputTable table, IReadOnlyList<string> assets, double limit, double tail)
        : base(Domain.Product(Domain.Simplex(assets.Count).Named(assets), Domain.Free(1)), table.Rows, new Constraint("CVaR", limit))
    {
        returns = [.. assets.Select(table.Numbers)];
        this.tail = tail is > 0 and < 1 ? tail : throw new InputException("tail must lie between 0 and 1.") { Key = "problem.tail" };
    }

    public IReadOnlyDictionary<string, object> Report(ReadOnlySpan<double> x)
    {
        double[] losses = new double[returns[0].Length];
        for (int row = 0; row < losses.Length; row++)
        {
            losses[row] = Loss(row, x);
        }

        return new Dictionary<string, object> { ["mean_return"] = -losses.Average(), ["worst_loss"] = losses.Max() };
    }

    protected override void AddRow(
        int row, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient)
    {
        double loss = Loss(row, x), t = x[^1], inTail = loss > t ? 1 / tail : 0;
        values[0] += loss;
        values[1] += t + (inTail * (loss - t));
        gradient[^1] += weights[1] * (1 - inTail);
        for (int asset = 0; asset < returns.Length; asset++)
        {
            gradient[asset] -= (weights[0] + (weights[1] * inTail)) * returns[asset][row];
        }
    }

    private double Loss(int row, ReadOnlySpan<double> x)
    {
        double loss = 0;
        for (int asset = 0; asset < returns.Length; asset++)
        {
            loss -= x[asset] * returns[asset][row];
        }

        return loss;
    }
}
