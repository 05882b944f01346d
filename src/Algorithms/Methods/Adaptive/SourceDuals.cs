using System.Runtime.CompilerServices;
using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.State;
using Sfls.Data;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// A number α in [0, 1] for each term of each row of a source. Whatever they are, (t)+ ≥ α t and ln(1 + exp t) ≥ α t + entropy(α),
/// so they define a plane below each part of the source's loss. The planes are kept up to date as batches move the α.
/// </summary>
internal sealed class SourceDuals
{
    private readonly Source source;
    private readonly int stride;
    private readonly float[] duals, dualsAtMark;
    private readonly int[] order;

    /// <summary>The stretches of x that the source's rows touch. Slopes hold only these, end to end.</summary>
    private readonly (int From, int Length)[] runs;
    private readonly double[][] slopes;
    private readonly double[] constants, totals;
    private int cursor;

    public SourceDuals(Source source, BallsDomain balls, int batch)
    {
        (this.source, stride, Batch) = (source, balls.Stride, Math.Min(batch, source.Rows.Length));
        duals = new float[checked(source.Rows.Length * source.Loss.Terms.Length)];
        dualsAtMark = new float[duals.Length];
        order = [.. Enumerable.Range(0, source.Rows.Length)];
        runs = Runs(source, balls);
        slopes = [.. Enumerable.Range(0, source.Loss.Parts).Select(_ => new double[runs.Sum(run => run.Length)])];
        (constants, totals) = (new double[slopes.Length], new double[slopes.Length]);
    }

    public int Batch { get; }

    public double StepsPerEpoch => (double)order.Length / Batch;

    /// <summary>
    /// Moves the α of the next batch towards their terms' signs. Adds unbiased estimates of the functions to
    /// <paramref name="values"/> and the slopes' change, scaled up to the whole source, to the work's extrapolation.
    /// </summary>
    /// <returns>The weighted, squared distance that the α moved, over their step size.</returns>
    public double Ascend(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, double rate, RandomSource random, DualWork work, Span<double> values)
    {
        Span<double> partWeights = stackalloc double[2];
        source.PartWeights(weights, 1, partWeights);
        for (int part = 0; part < slopes.Length; part++)
        {
            totals[part] = Batch * (constants[part] + Dot(slopes[part], x));
        }
        double dualMovement = 0;
        for (int left = Batch, count; left > 0; left -= count)
        {
            if (cursor == 0)
            {
                random.Shuffle(order);
            }
            count = Math.Min(Math.Min(left, LinearProblem.Chunk), order.Length - cursor);
            dualMovement += Visit(order.AsSpan(cursor, count), x, partWeights, rate, work);
            cursor = (cursor + count) % order.Length;
        }
        source.AddMeans(totals, Batch, values);
        for (int part = 0; part < slopes.Length; part++)
        {
            Absorb(work.Changes[part], slopes[part], partWeights[part] * (StepsPerEpoch - 1), work.Extrapolation);
        }
        return dualMovement / Batch;
    }

    /// <summary>Adds the slope of the weighted planes to <paramref name="slope"/>, and returns their constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double AddPlanes(ReadOnlySpan<double> weights, Span<double> slope)
    {
        Span<double> partWeights = stackalloc double[2];
        source.PartWeights(weights, 1, partWeights);
        for (int part = 0; part < slopes.Length; part++)
        {
            for (int run = 0, at = 0; run < runs.Length && partWeights[part] > 0; at += runs[run++].Length)
            {
                Dense.Add(slope.Slice(runs[run].From, runs[run].Length), partWeights[part], slopes[part].AsSpan(at));
            }
        }
        return Dense.Dot(constants, partWeights);
    }

    /// <summary>
    /// The distance that the α have moved since this was last asked, measured as <see cref="Ascend"/> measures a batch's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Travel(ReadOnlySpan<double> weights, double rate)
    {
        Span<double> partWeights = stackalloc double[2];
        source.PartWeights(weights, Batch, partWeights);
        Term[] terms = source.Loss.Terms;
        double squares = 0;
        for (int at = 0; at < duals.Length; at += terms.Length)
        {
            for (int k = 0; k < terms.Length; k++)
            {
                double change = duals[at + k] - dualsAtMark[at + k];
                squares += partWeights[terms[k].Part] * terms[k].Cost * change * change;
            }
        }
        duals.CopyTo(dualsAtMark, 0);
        return squares / rate;
    }

    public void Transfer(StateArchive archive)
    {
        cursor = archive.Value(cursor);
        archive.Fixed<int>(order);
        archive.Fixed<float>(duals);
        archive.Fixed<float>(dualsAtMark);
        archive.Fixed<double>(constants);
        Array.ForEach(slopes, slope => archive.Fixed<double>(slope));
    }

    private static (int From, int Length)[] Runs(Source source, BallsDomain balls)
    {
        if (balls.Width <= 1000)
        {
            return [(0, balls.Dimension)];
        }
        SparseRows rows = source.Table.Rows;
        bool[] used = new bool[balls.Width + 1];
        foreach (int row in source.Rows)
        {
            foreach (int feature in rows.Index.AsSpan(rows.Start[row]..rows.Start[row + 1]))
            {
                used[feature] = true;
            }
        }
        List<(int, int)> runs = [];
        for (int from = Array.IndexOf(used, true), to; from >= 0; from = Array.IndexOf(used, true, to))
        {
            to = Array.IndexOf(used, false, from);
            runs.Add((from * balls.Stride, (to - from) * balls.Stride));
        }
        return [.. runs];
    }

    private static double Entropy(double alpha) =>
        alpha is <= 0 or >= 1 ? 0 : (-alpha * Math.Log(alpha)) - ((1 - alpha) * Math.Log(1 - alpha));

    /// <summary>Steps the α of some rows. Returns their weighted, squared move over the step size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Visit(ReadOnlySpan<int> places, ReadOnlySpan<double> x, ReadOnlySpan<double> partWeights, double rate, DualWork work)
    {
        Span<int> rows = work.Rows.AsSpan(0, places.Length);
        for (int b = 0; b < rows.Length; b++)
        {
            rows[b] = source.Rows[places[b]];
        }

        RowTable<double> table = source.Table.Exact;
        table.Prefetch(rows);
        table.Score(rows, x, stride, work.Scores);

        // The entropy's curvature, at least 4, shortens a logistic step.
        double step = source.Loss.Logistic ? rate / (1 + (4 * rate)) : rate;
        double movement = 0;
        for (int part = 0; part < slopes.Length; part++)
        {
            Span<double> factors = work.Factors.AsSpan(0, rows.Length * stride);
            movement += partWeights[part] * StepPart(part, places, rows, work.Scores, step, factors) / step;

            Span<int> moved = work.Moved.AsSpan(0, rows.Length);
            rows.CopyTo(moved);
            table.Scatter(moved[..ActiveRows.Compact(moved, factors, stride)], factors, stride, work.Changes[part]);
        }
        return movement;
    }

    /// <summary>
    /// Steps the α of one part's terms, and returns their squared move. <paramref name="factors"/> receives the multiple of each
    /// row by which the part's slope changes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double StepPart(int part, ReadOnlySpan<int> places, ReadOnlySpan<int> rows, double[] scores, double step, Span<double> factors)
    {
        Term[] terms = source.Loss.Terms;
        sbyte[]? signs = source.Loss.Signs;
        int own = source.Loss.OwnLane;
        bool logistic = source.Loss.Logistic;
        double perRow = 1.0 / order.Length, lossAbovePlane = 0, constantChange = 0, squaredMove = 0;
        factors.Clear();
        for (int k = 0; k < terms.Length; k++)
        {
            Term term = terms[k];
            for (int b = 0; b < rows.Length && term.Part == part; b++)
            {
                double direction = signs is null ? term.Direction : term.Direction * signs[rows[b]];
                double ownScore = own < 0 ? 0 : scores[(b * stride) + own];
                double t = term.Offset + (direction * (scores[(b * stride) + term.Lane] - ownScore));

                ref float alpha = ref duals[(places[b] * terms.Length) + k];
                double before = alpha;
                double ascent = logistic ? 4 * ((1 / (1 + Math.Exp(-t))) - before) : t;
                alpha = (float)double.MinNative(double.MaxNative(before + (step * ascent), 0), 1);
                double change = term.Cost * (alpha - before);

                double lossLessEntropy = logistic ? Surrogate.Value(t, true) - Entropy(before) : double.MaxNative(t, 0);
                lossAbovePlane += term.Cost * (lossLessEntropy - (before * t));
                constantChange += logistic ? term.Cost * (Entropy(alpha) - Entropy(before)) : term.Offset * change;
                squaredMove += change * (alpha - before);

                factors[(b * stride) + term.Lane] += direction * change * perRow;
                if (own >= 0)
                {
                    factors[(b * stride) + own] -= change * perRow;
                }
            }
        }

        totals[part] += lossAbovePlane;
        constants[part] += constantChange * perRow;
        return squaredMove;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Dot(double[] slope, ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int run = 0, at = 0; run < runs.Length; at += runs[run++].Length)
        {
            sum += Dense.Dot(x.Slice(runs[run].From, runs[run].Length), slope.AsSpan(at));
        }
        return sum;
    }

    /// <summary>Moves a batch's change into a slope and the extrapolation, and leaves it zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Absorb(double[] changes, double[] slope, double extrapolationWeight, double[] extrapolation)
    {
        for (int run = 0, at = 0; run < runs.Length; at += runs[run++].Length)
        {
            Span<double> change = changes.AsSpan(runs[run].From, runs[run].Length);
            Dense.Add(slope.AsSpan(at, change.Length), 1, change);
            Dense.Add(extrapolation.AsSpan(runs[run].From, change.Length), extrapolationWeight, change);
            change.Clear();
        }
    }
}
