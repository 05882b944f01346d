using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text.Json.Nodes;
using Sfls.Algorithms.Kernels;
using Sfls.Common;

namespace Sfls.Algorithms.Problems.Linear;

/// <summary>
/// One term of a row's loss: Cost × surrogate(Offset + Direction × sign × (score[Lane] - score[own lane])), added to a part.
/// </summary>
internal readonly record struct Term(int Lane, double Direction, double Offset, double Cost, int Part);

/// <summary>What the rows of one source cost, given their scores. It has one or more parts, which the functions combine.</summary>
internal abstract class RowLoss(Term[] terms, int parts, bool logistic)
{
    /// <summary>Buffers of scores are this much longer than their contents, so that kernels need no scalar tail.</summary>
    public const int Slack = 4;

    public static bool IsLogistic(JsonObject problem) => Json.Text(problem["loss"]) == "logistic";

    public Term[] Terms => terms;

    public int Parts => parts;

    public bool Logistic => logistic;

    /// <summary>The lane whose score is subtracted in every term, or -1.</summary>
    public virtual int OwnLane => -1;

    /// <summary>±1 for each row of the data, or null where all are 1.</summary>
    public virtual sbyte[]? Signs => null;

    /// <summary>
    /// Adds each part's total to <paramref name="sums"/>, and replaces the scores by the derivatives of Σ weights × parts.
    /// </summary>
    public abstract void Apply<T>(ReadOnlySpan<int> rows, Span<T> scores, ReadOnlySpan<double> weights, Span<double> sums)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>As <see cref="Apply"/>, with each row's losses and derivatives times its weight.</summary>
    public void ApplyWeighted(
        ReadOnlySpan<int> rows, double[] rowWeights, int stride, Span<double> scores, ReadOnlySpan<double> weights, Span<double> sums)
    {
        Span<double> own = stackalloc double[stride + Slack], losses = stackalloc double[sums.Length];
        for (int b = 0; b < rows.Length; b++)
        {
            Span<double> row = scores.Slice(b * stride, stride);
            row.CopyTo(own);
            losses.Clear();
            Apply(rows.Slice(b, 1), own, weights, losses);
            Dense.Scale(row, rowWeights[rows[b]], own[..stride]);
            Dense.Add(sums, rowWeights[rows[b]], losses);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector128<T> Splat<T>(double value) where T : unmanaged, IFloatingPointIeee754<T> =>
        Vector128.Create(T.CreateTruncating(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static double Total<T>(Vector128<T> lanes) where T : unmanaged, IFloatingPointIeee754<T> =>
        typeof(T) == typeof(double)
            ? lanes.AsDouble()[0] + lanes.AsDouble()[1]
            : (double)lanes.AsSingle()[0] + lanes.AsSingle()[1] + lanes.AsSingle()[2] + lanes.AsSingle()[3];

    /// <summary>Which lanes of the vector at <paramref name="at"/> hold one of <paramref name="count"/> rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector128<T> Live<T>(int at, int count) where T : unmanaged, IFloatingPointIeee754<T> =>
        Vector128.LessThan(Vector128<T>.Indices, Splat<T>(count - at));
}

/// <summary>The loss of a binary classifier: the surrogate of a row's score times its sign.</summary>
internal sealed class MarginLoss(sbyte[] signs, bool logistic) : RowLoss([new(0, -1, logistic ? 0 : 1, 1, 0)], 1, logistic)
{
    public override sbyte[] Signs => signs;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply<T>(ReadOnlySpan<int> rows, Span<T> scores, ReadOnlySpan<double> weights, Span<double> sums)
    {
        Span<T> rowSigns = stackalloc T[rows.Length + Slack];
        sbyte[] all = signs;
        for (int b = 0; b < rows.Length; b++)
        {
            rowSigns[b] = T.CreateTruncating((int)all[rows[b]]);
        }
        Vector128<T> offset = Splat<T>(Terms[0].Offset), weight = Splat<T>(-weights[0]), total = default;
        for (int b = 0; b < rows.Length; b += Vector128<T>.Count)
        {
            var sign = Vector128.Create<T>(rowSigns[b..]);
            Vector128<T> loss = Surrogate.Apply(offset - (sign * Vector128.Create<T>(scores[b..])), Logistic, out Vector128<T> slope);
            total += loss & Live<T>(b, rows.Length);
            (weight * sign * slope).CopyTo(scores[b..]);
        }
        sums[0] += Total(total);
    }
}

/// <summary>Convex upper bounds on how often the randomised classifier says yes, (score + ½)+, and no, (½ - score)+.</summary>
internal sealed class RateLoss() : RowLoss([new(0, 1, 0.5, 1, Yes), new(0, -1, 0.5, 1, No)], 2, false)
{
    public const int Yes = 0, No = 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply<T>(ReadOnlySpan<int> rows, Span<T> scores, ReadOnlySpan<double> weights, Span<double> sums)
    {
        Vector128<T> half = Splat<T>(0.5), yesWeight = Splat<T>(weights[Yes]);
        Vector128<T> noWeight = Splat<T>(weights[No]), yes = default, no = default;
        for (int b = 0; b < rows.Length; b += Vector128<T>.Count)
        {
            Vector128<T> score = Vector128.Create<T>(scores[b..]), live = Live<T>(b, rows.Length);
            yes += Surrogate.Apply(half + score, false, out Vector128<T> yesSlope) & live;
            no += Surrogate.Apply(half - score, false, out Vector128<T> noSlope) & live;
            ((yesWeight * yesSlope) - (noWeight * noSlope)).CopyTo(scores[b..]);
        }
        sums[Yes] += Total(yes);
        sums[No] += Total(no);
    }
}

/// <summary>The loss of one class's rows: Σ over other classes of cost × surrogate(their score - the own class's score).</summary>
/// <param name="own">The class's lane.</param>
/// <param name="costs">A cost for each lane: 0 for the own lane and for padding.</param>
/// <param name="logistic">Whether the surrogate is the logistic loss, and not the hinge.</param>
internal sealed class ClassLoss(int own, double[] costs, bool logistic)
    : RowLoss([.. costs.Select((cost, lane) => new Term(lane, 1, logistic ? 0 : 1, cost, 0)).Where(term => term.Cost > 0)], 1, logistic)
{
    public override int OwnLane => own;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply<T>(ReadOnlySpan<int> rows, Span<T> scores, ReadOnlySpan<double> weights, Span<double> sums)
    {
        Span<T> laneCosts = stackalloc T[costs.Length];
        for (int lane = 0; lane < laneCosts.Length; lane++)
        {
            laneCosts[lane] = T.CreateTruncating(costs[lane]);
        }
        Vector128<T> offset = Splat<T>(Logistic ? 0 : 1), weight = Splat<T>(weights[0]), total = default;
        for (int b = 0; b < rows.Length; b++)
        {
            Span<T> row = scores.Slice(b * laneCosts.Length, laneCosts.Length);
            Vector128<T> ownScore = Vector128.Create(row[own]), pull = default;
            for (int lane = 0; lane < row.Length; lane += Vector128<T>.Count)
            {
                var cost = Vector128.Create<T>(laneCosts[lane..]);
                total += cost * Surrogate.Apply(offset + (Vector128.Create<T>(row[lane..]) - ownScore), Logistic, out Vector128<T> slope);
                Vector128<T> push = weight * cost * slope;
                push.CopyTo(row[lane..]);
                pull -= push;
            }
            row[own] = T.CreateTruncating(Total(pull));
        }
        sums[0] += Total(total);
    }
}
