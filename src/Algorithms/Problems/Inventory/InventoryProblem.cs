using System.Buffers;
using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Numerics;

namespace Sfls.Algorithms.Problems.Inventory;

/// <summary>
/// The approximate linear program: maximise V(s0), subject to V(s) - γ E V(next) - E cost ≤ 0 at each sampled pair.
/// Every coefficient is linear in the excess of demand over a few fixed knots, so one routine serves batches and exact checks.
/// </summary>
internal sealed class InventoryProblem : Problem, ICertifiableProblem, IBoundedProblem
{
    private readonly InventoryModel model;
    private readonly double[][] pairs;
    private readonly ExcessTable table;
    private readonly double[] exactExcess, objective, fixedCost;
    private readonly int[] atOldest, atFloor;
    private readonly (double Factor, int[] Places)[] costTerms;
    private readonly (double[] Fixed, int[]? Places, bool FromFloor)[] columns;
    private readonly Lazy<double[]?> bestWeights;

    public InventoryProblem(InventoryModel model, double[][] pairs, Domain box)
        : base(box, [.. pairs.Select((_, i) => new Constraint($"pair {i + 1}", 0))])
    {
        (this.model, this.pairs) = (model, pairs);
        // The kernels work on four pairs at a time; the copies that pad the last four get no weight.
        double[][] padded = [.. pairs, .. Enumerable.Repeat(pairs[^1], (4 - (pairs.Length % 4)) % 4)];
        Expectation[][] next = Array.ConvertAll(model.Bases, basis => Array.ConvertAll(padded, pair => model.Next(basis, pair)));
        double[][] costKnots = [.. InventoryModel.CostTerms.Select(term => Array.ConvertAll(padded, pair => model.CostKnot(term, pair)))];
        table = new([.. next.SelectMany(column => column.Select(e => e.Plus)), .. costKnots.SelectMany(knots => knots)],
            model.Demand.Least, model.Demand.Most);
        exactExcess = Array.ConvertAll(table.Knots, model.Demand.Excess);
        objective = [-1, .. model.Bases.Select(basis => -InventoryModel.Value(basis, model.StartState))];
        fixedCost = Array.ConvertAll(padded, pair => model.FixedCost(pair));
        costTerms =
            [.. InventoryModel.CostTerms.Select(term => (model.CostFactor(term), Array.ConvertAll(costKnots[term], table.PlaceOf)))];
        atOldest = Array.ConvertAll(next[0], e => table.PlaceOf(e.Minus));
        atFloor = Array.ConvertAll(next[0], e => table.PlaceOf(e.Plus));
        columns = [.. model.Bases.Select((basis, b) => (
            padded.Select((pair, i) => InventoryModel.Value(basis, pair) - (model.Discount * next[b][i].Constant)).ToArray(),
            basis.First == 0 ? Array.ConvertAll(next[b], e => table.PlaceOf(e.Plus)) : null,
            basis.Sign < 0))];
        bestWeights = new(SolveForWeights);
    }

    public long Bytes => 100L * pairs.Length + 40L * pairs.Length * columns.Length;

    internal override bool IsWellScaled => true;

    internal override PaperSettings PaperSettings => new(Tau: 5, Inner: 200, Batch: 100);

    /// <summary>The largest constant value function that is feasible.</summary>
    public override double[] Start()
    {
        double[] x = new double[Domain.Dimension], values = new double[Functions];
        Evaluate(x, values);
        x[0] = -values.Skip(1).Max() / (1 - model.Discount);
        return x;
    }

    public override void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(batch + exactExcess.Length);
        Span<double> demands = buffer.AsSpan(0, batch), excess = buffer.AsSpan(batch, exactExcess.Length);
        model.Demand.DrawSorted(random, demands);
        table.Fill(demands, excess);
        Apply(excess, x, weights, values, gradient);
        ArrayPool<double>.Shared.Return(buffer);
    }

    public void Linearise(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient) =>
        Apply(exactExcess, x, weights, values, gradient);

    public void Evaluate(ReadOnlySpan<double> x, Span<double> values) => Linearise(x, new double[Functions], values, new double[x.Length]);

    /// <summary>The functions are linear, so a slope is a difference of values under the same demands.</summary>
    internal override void SampleSlopes(
        ReadOnlySpan<double> x, ReadOnlySpan<double> direction, int batch, RandomSource random, Span<double> slopes)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent((2 * Functions) + (2 * x.Length));
        Array.Clear(buffer);
        Span<double> atOrigin = buffer.AsSpan(0, Functions), noWeights = buffer.AsSpan(Functions, Functions);
        Span<double> origin = buffer.AsSpan(2 * Functions, x.Length), unused = buffer.AsSpan((2 * Functions) + x.Length, x.Length);
        ulong state = random.State;
        Sample(origin, noWeights, batch, random, atOrigin, unused);
        random.State = state;
        Sample(direction, noWeights, batch, random, slopes, unused);
        Dense.Add(slopes, -1, atOrigin);
        ArrayPool<double>.Shared.Return(buffer);
    }

    internal override double[]? CertificateWeights() => bestWeights.Value;

    /// <summary>Each coefficient is monotone in demand and the cost is convex, so the two ends of demand bound them.</summary>
    public ProblemBounds Bounds()
    {
        double[] reach = [.. ((BoxDomain)Domain).Upper];
        double[][] steepest = [[.. objective.Select(Math.Abs)], .. pairs.Select(pair => Row(pair, Surely(model.Demand.Least))
            .Zip(Row(pair, Surely(model.Demand.Most)), (low, high) => Math.Max(Math.Abs(low), Math.Abs(high))).ToArray())];
        double[] highest = Array.ConvertAll(steepest, row => Dense.Dot(row, reach));
        double[] dearest = [0, .. pairs.Select(
            pair => Math.Max(model.Cost(pair, Surely(model.Demand.Least)), model.Cost(pair, Surely(model.Demand.Most))))];
        return new(steepest.Max(row => Math.Sqrt(Dense.Dot(row, row))), [.. highest.Zip(dearest, (value, cost) => -value - cost)], highest);

        static Func<double, double> Surely(double demand) => stock => Math.Max(demand - stock, 0);
    }

    private void Apply(
        ReadOnlySpan<double> excess, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient)
    {
        int count = fixedCost.Length;
        double[] buffer = ArrayPool<double>.Shared.Rent(4 * count);
        Span<double> y = buffer.AsSpan(0, count), v = buffer.AsSpan(count, count);
        Span<double> oldest = buffer.AsSpan(2 * count, count), floor = buffer.AsSpan(3 * count, count);
        y[^4..].Clear();
        weights[1..].CopyTo(y);
        v.Fill(1 - model.Discount);
        gradient[0] = Dense.Dot(v, y);
        Dense.Scale(v, x[0], v);
        Dense.Add(v, -1, fixedCost);
        foreach ((double factor, int[] places) in costTerms)
        {
            ExcessTable.Gather(excess, places, oldest);
            Dense.Add(v, -factor, oldest);
        }
        ExcessTable.Gather(excess, atOldest, oldest);
        ExcessTable.Gather(excess, atFloor, floor);
        for (int b = 0; b < columns.Length; b++)
        {
            (double[] fixedPart, int[]? places, bool fromFloor) = columns[b];
            if (places is null)
            {
                Dense.Add(v, x[b + 1], fixedPart);
            }
            gradient[b + 1] = places is null
                ? Dense.Dot(y, fixedPart)
                : BellmanColumn.Apply(fixedPart, -model.Discount, places, excess, fromFloor ? floor : oldest, x[b + 1], y, v);
        }
        Dense.Add(gradient, weights[0], objective);
        values[0] = Dense.Dot(objective, x);
        v[..pairs.Length].CopyTo(values[1..]);
        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>The coefficients of x in a pair's constraint.</summary>
    private double[] Row(double[] pair, Func<double, double> excess) =>
        [1 - model.Discount, .. model.Bases.Select(
            basis => InventoryModel.Value(basis, pair) - (model.Discount * model.Next(basis, pair).Under(excess)))];

    private double[]? SolveForWeights() =>
        LinearProgram.Multipliers(
            ((BoxDomain)Domain).Lower, ((BoxDomain)Domain).Upper, objective,
            Array.ConvertAll(pairs, pair => Row(pair, model.Demand.Excess)),
            Array.ConvertAll(pairs, pair => model.Cost(pair, model.Demand.Excess))) is { } multipliers ? [1, .. multipliers] : null;
}
