using Sfls.Algorithms;

namespace Sfls.Bench.Library;

/// <summary>A law of demand, with its expected shortage in closed form, and a limit on that shortage.</summary>
/// <param name="Name">What the table calls it.</param>
/// <param name="Draw">Draws a demand.</param>
/// <param name="Shortage">E max(demand - stock, 0).</param>
/// <param name="MostStock">The upper bound on the stock.</param>
/// <param name="Best">The least stock that is feasible, which sets the limit.</param>
internal sealed record Demand(string Name, Func<RandomSource, double> Draw, Func<double, double> Shortage, double MostStock, double Best)
{
    /// <summary>The greatest demand, where the problem is to state it.</summary>
    public double? Greatest { get; init; }

    public double Limit => Shortage(Best);
}

/// <summary>The least stock under a limit on the expected shortage, known only through samples.</summary>
internal sealed class StockProblem(Demand demand)
    : Problem(Domain.Box([0], [demand.MostStock]), new Constraint("shortage", demand.Limit)), IRangedProblem
{
    public (double Low, double High)? Range(int constraint, ReadOnlySpan<double> x) =>
        demand.Greatest is { } greatest ? (0, Math.Max(0, greatest - x[0])) : null;

    public override void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient)
    {
        (values[0], gradient[0]) = (x[0], weights[0]);
        for (int draw = 0; draw < batch; draw++)
        {
            if (demand.Draw(random) - x[0] is > 0 and var shortage)
            {
                values[1] += shortage / batch;
                gradient[0] -= weights[1] / batch;
            }
        }
    }
}
