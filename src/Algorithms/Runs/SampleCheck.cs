using Sfls.Algorithms.State;
using Sfls.Algorithms.Statistics;
using Sfls.Common;

namespace Sfls.Algorithms.Runs;

/// <summary>
/// Bounds each constraint from above on fresh samples. Look j may be wrong with probability δ / (j (j + 1)), which sums to δ over
/// any number of looks. A look doubles its samples, up to a cap, for as long as some constraint's margin cannot be trusted.
/// </summary>
internal sealed class SampleCheck(Problem problem, SolverSettings settings)
{
    /// <summary>So many samples see an event of one in 100,000 with a probability above 99%.</summary>
    public const int SmallestCap = 500_000;

    private const int FirstBatches = 100, SmallestBatch = 200, LargestBatch = 20_000, MostGrowth = 4;

    /// <summary>The functions that have shown a long tail in this run. A later look may miss it by chance.</summary>
    private readonly bool[] longTailed = new bool[problem is IExactProblem ? 0 : problem.Functions];

    private long looks;

    /// <summary>Writes the objective's mean and each constraint's upper bound, from at least about this many samples.</summary>
    public (double[] Margins, Evidence[] Evidence) Estimate(double[] x, double[] values, long samples)
    {
        RandomSource fresh = new(settings.Seed ?? 0, ++looks);
        double risk = settings.Delta!.Value / (looks * (looks + 1.0)) / values.Length;
        int batch = (int)Math.Clamp(samples / FirstBatches, SmallestBatch, LargestBatch), drawn = 0;
        int cap = Math.Max(MostGrowth * FirstBatches, SmallestCap / batch);
        BatchMeans[] means = [.. values.Select(_ => new BatchMeans())];
        BoundedMean?[] ranged = [.. values.Select((_, i) => RangeOf(i, x) is var (low, high)
            ? new BoundedMean(low, high, risk, (long)FirstBatches * batch)
            : null)];
        double[] margins = new double[values.Length];
        var evidence = new Evidence[values.Length];

        // A function keeps the first bound that can be trusted, whatever the others go on to need.
        for (List<int> open = [.. Enumerable.Range(0, values.Length)]; open.Count > 0;)
        {
            int more = Math.Clamp(drawn, FirstBatches, Math.Max(FirstBatches, cap - drawn));
            Draw(x, more, batch, fresh, means, ranged);
            drawn += more;
            foreach (int i in open)
            {
                (margins[i], evidence[i]) = Bound(i, means[i], ranged[i], risk);
                values[i] = means[i].Mean + (i == 0 ? 0 : margins[i]);
            }
            open.RemoveAll(i => drawn >= cap || !double.IsFinite(values[i]) || !WantsMore(i));
        }
        return (margins, evidence);

        bool WantsMore(int i) => evidence[i] switch
        {
            Evidence.Range => ranged[i]!.IsLimitedByRange && values[i] > problem.Limits[i],
            Evidence.FewDraws => true,
            // Looking for an event is wasted on a point that has failed already.
            Evidence.NeverVaried => (longTailed[i] || (long)drawn * batch < SmallestCap)
                && Enumerable.Range(1, values.Length - 1).All(k => means[k].Mean <= problem.Limits[k] + RunResult.Tolerance),
            _ => false,
        };
    }

    public void Transfer(StateArchive archive)
    {
        looks = archive.Value(looks);
        if (archive.Version >= 2)
        {
            archive.Fixed<bool>(longTailed);
        }
    }

    private (double Margin, Evidence Evidence) Bound(int function, BatchMeans means, BoundedMean? ranged, double risk)
    {
        if (ranged is not null)
        {
            return (Math.Max(0, ranged.Upper - means.Mean), Evidence.Range);
        }
        if (function == 0 || !means.HasVaried)
        {
            return (means.Margin(risk), function == 0 ? Evidence.Normal : Evidence.NeverVaried);
        }
        longTailed[function] |= means.IsSkewed;
        return (
            means.Margin(risk) + (longTailed[function] ? means.TailMargin(risk) : 0), means.IsSkewed ? Evidence.FewDraws : Evidence.Normal);
    }

    private (double Low, double High)? RangeOf(int function, double[] x)
    {
        (double Low, double High)? range = function == 0 ? null : (problem as IRangedProblem)?.Range(function, x);
        return range is not var (low, high) || (double.IsFinite(high - low) && low <= high)
            ? range
            : throw new InputException(
                $"The range of '{problem.Constraints[function - 1].Name}' is given as {Text.Number(low)} to {Text.Number(high)}. "
                + "It must be two finite numbers, the lower first, or else null.");
    }

    /// <summary>A bound from a range needs each draw by itself.</summary>
    private void Draw(double[] x, int batches, int batch, RandomSource random, BatchMeans[] means, BoundedMean?[] ranged)
    {
        double[] noWeights = new double[means.Length], draw = new double[means.Length], sums = new double[means.Length];
        double[] gradient = new double[x.Length];
        int calls = Array.Exists(ranged, bound => bound is not null) ? batch : 1;
        for (int b = 0; b < batches; b++)
        {
            Array.Clear(sums);
            for (int call = 0; call < calls; call++)
            {
                Array.Clear(draw);
                Array.Clear(gradient);
                problem.Sample(x, noWeights, batch / calls, random, draw, gradient);
                for (int i = 0; i < draw.Length; i++)
                {
                    sums[i] += draw[i];
                    ranged[i]?.Add(ranged[i]!.Allows(draw[i]) ? draw[i] : throw OutOfRange(i, x, draw[i]));
                }
            }
            for (int i = 0; i < sums.Length; i++)
            {
                means[i].Add(sums[i] / calls);
            }
        }
    }

    private InputException OutOfRange(int function, double[] x, double draw)
    {
        (double low, double high) = RangeOf(function, x)!.Value;
        return new($"A draw of '{problem.Constraints[function - 1].Name}' is {Text.Number(draw)}, "
            + $"outside its stated range of {Text.Number(low)} to {Text.Number(high)}.");
    }
}
