using System.Runtime.CompilerServices;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.State;
using Sfls.Common;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>
/// One thread's job in a sweep: some rows of a source, the dual numbers α of their terms, and the planes that those define.
/// </summary>
internal sealed class Shard
{
    /// <summary>A logistic term with an α this near 0 or 1 is as good as straight.</summary>
    private const float Straight = 1e-12f;

    private readonly PartTerms[] parts;
    private readonly bool logistic;
    private readonly int stride;
    private readonly int[] curved;

    /// <summary>[part][member × stride + lane]. The centres are the α of the last call, and only hinges have them.</summary>
    private float[][] duals, centres;

    public Shard(ShardRows rows, PartTerms[] parts, int firstPart, bool logistic, int stride)
    {
        (Rows, FirstPart) = (rows, firstPart);
        (this.parts, this.logistic, this.stride) = (parts, logistic, stride);
        int terms = RoundUp(rows.Members.Length * stride);
        duals = Array.ConvertAll(parts, _ => LargeArray.Unset<float>(terms));
        centres = Array.ConvertAll(parts, _ => new float[logistic ? 0 : terms]);
        Array.ForEach(centres, centre => centre.AsSpan().Fill(0.5f));
        Slopes = Array.ConvertAll(parts, _ => new double[rows.Dimension]);
        Sums = new TermSums[parts.Length];
        curved = new int[rows.Members.Length];
    }

    public ShardRows Rows { get; }

    /// <summary>The number of the source's first part, among those of all the sources.</summary>
    public int FirstPart { get; }

    public int OwnLane => parts[0].OwnLane;

    /// <summary>Each part's sums over the rows, at the last point evaluated.</summary>
    public TermSums[] Sums { get; }

    /// <summary>Their gradients, which are the slopes of the planes too.</summary>
    public double[][] Slopes { get; }

    /// <summary>How many rows add to the Hessian, as <see cref="FindCurved"/> last found.</summary>
    public int CurvedRows { get; private set; }

    public bool HasWeight(double[] partWeights) => partWeights.AsSpan(FirstPart, parts.Length).ContainsAnyExcept(0);

    public void Evaluate(double[] x, double width, Workspace work)
    {
        ReadOnlySpan<double> weights = Rows.Gather(x, work.Input(Rows.Dimension));
        Array.Clear(Sums);
        Array.ForEach(Slopes, slope => Array.Clear(slope));
        for (int first = 0; first < Rows.Members.Length; first += work.Rows.Length)
        {
            ReadOnlySpan<int> members = Rows.Members.AsSpan(first, Math.Min(work.Rows.Length, Rows.Members.Length - first));
            ReadOnlySpan<sbyte> signs = Rows.Signs.Length == 0 ? [] : Rows.Signs.AsSpan(first, members.Length);
            Span<double> scores = work.Scores.AsSpan(0, members.Length * stride), terms = work.Terms.AsSpan(0, scores.Length);
            Rows.Table.Score(members, weights, stride, scores);
            for (int part = 0; part < parts.Length; part++)
            {
                parts[part].FromScores(scores, signs, parts[part].Offset, terms);
                Sums[part] += Smooth(part, first * stride, terms.Length, width, work);
                parts[part].ToScores(terms, signs);
                Span<int> active = work.Rows.AsSpan(0, members.Length);
                members.CopyTo(active);
                Rows.Table.Scatter(active[..ActiveRows.Compact(active, terms, stride)], terms, stride, Slopes[part]);
            }
        }
    }

    /// <summary>Makes the last α the centres of the next call. Nothing but an evaluation may follow.</summary>
    public void Recentre()
    {
        if (!logistic)
        {
            (centres, duals) = (duals, centres);
        }
    }

    /// <summary>Lists the rows that have a term with both weight and curvature. For hinges they are few.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindCurved(double[] partWeights)
    {
        Array.Clear(curved);
        float least = logistic ? Straight : 0;
        for (int part = 0; part < parts.Length; part++)
        {
            if (partWeights[FirstPart + part] > 0)
            {
                Smoothing.MarkCurved(duals[part], parts[part].Costs.AsSpan(0, stride), least, curved);
            }
        }
        int count = 0;
        for (int member = 0; member < curved.Length; member++)
        {
            int mark = curved[member];
            curved[count] = member;
            count += mark;
        }
        CurvedRows = count;
    }

    /// <summary>
    /// Loads a chunk of the curved rows into the workspace, with their signs and their terms' weighted second derivatives.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int LoadCurved(int first, double[] partWeights, double width, Workspace work)
    {
        ReadOnlySpan<int> places = curved.AsSpan(first, Math.Min(work.Rows.Length, CurvedRows - first));
        Span<double> bends = work.Bends.AsSpan(0, places.Length * stride);
        bends.Clear();
        for (int b = 0; b < places.Length; b++)
        {
            work.Rows[b] = Rows.Members[places[b]];
        }
        for (int part = 0; part < parts.Length; part++)
        {
            double weight = partWeights[FirstPart + part] / (logistic ? 1 : width);
            Smoothing.AddBends(duals[part], places, parts[part].Costs.AsSpan(0, stride), weight, logistic, bends);
        }
        for (int b = 0; b < places.Length && Rows.Weights.Length > 0; b++)
        {
            Dense.Scale(bends.Slice(b * stride, stride), Rows.Weights[places[b]], bends.Slice(b * stride, stride));
        }
        return places.Length;
    }

    /// <summary>
    /// The rows' share of the Hessian times a vector, plus some of each part's slope. It is left in the workspace's output.
    /// </summary>
    public void Multiply(double[] vector, double[] partWeights, double[] pulls, double width, Workspace work)
    {
        ReadOnlySpan<double> weights = CurvedRows == 0 ? [] : Rows.Gather(vector, work.Input(Rows.Dimension));
        Span<double> product = work.Output(Rows.Dimension);
        Dense.Scale(product, pulls[FirstPart], Slopes[0]);
        for (int part = 1; part < parts.Length; part++)
        {
            Dense.Add(product, pulls[FirstPart + part], Slopes[part]);
        }
        for (int first = 0; first < CurvedRows; first += work.Rows.Length)
        {
            ReadOnlySpan<int> rows = work.Rows.AsSpan(0, LoadCurved(first, partWeights, width, work));
            Span<double> scores = work.Scores.AsSpan(0, rows.Length * stride), terms = work.Terms.AsSpan(0, scores.Length);
            Rows.Table.Score(rows, weights, stride, scores);
            // Signs and directions enter twice and cancel, so the first part's map serves for all.
            parts[0].FromScores(scores, [], 0, terms);
            Dense.Multiply(terms, terms, work.Bends);
            parts[0].ToScores(terms, []);
            Rows.Table.Scatter(rows, terms, stride, product);
        }
    }

    public void Transfer(StateArchive archive) => Array.ForEach(centres, centre => archive.Fixed<float>(centre));

    private static int RoundUp(int terms) => (terms + 3) / 4 * 4;

    private TermSums Smooth(int part, int first, int count, double width, Workspace work)
    {
        Span<double> terms = work.Terms.AsSpan(0, RoundUp(count));
        double[] costs = parts[part].Costs;
        if (terms.Length > count || Rows.Weights.Length > 0)
        {
            costs.AsSpan(0, count).CopyTo(work.Bends);
            costs = work.Bends;
            for (int term = 0; term < count && Rows.Weights.Length > 0; term++)
            {
                costs[term] *= Rows.Weights[(first + term) / stride];
            }
            // The last vector is filled up with terms that cost nothing.
            costs.AsSpan(count..terms.Length).Clear();
            terms[count..].Clear();
        }
        return logistic
            ? Smoothing.Logistic(terms, costs, parts[part].Offset, duals[part].AsSpan(first))
            : Smoothing.Hinge(terms, costs, parts[part].Offset, centres[part].AsSpan(first), width, duals[part].AsSpan(first));
    }
}
