using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Numerics;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>
/// The smoothed functions over a sample of each source's rows, or over all of them. Shards and the order of their sums depend on
/// the data alone, so the number of threads changes no bit.
/// </summary>
internal sealed class RowSample
{
    /// <summary>A sweep is cut into about this many shards, unless that would make them smaller than the next.</summary>
    private const int UsualShards = 16, FewestRows = 2048;

    /// <summary>Below this many products in a sweep, waking another thread costs more than it saves.</summary>
    private const double WorthSharing = 200_000;

    /// <summary>Each part's mean enters the functions through these. Their factors are divided by the rows.</summary>
    private readonly List<Share> shares = [];
    private readonly List<Workspace> workspaces = [];
    private readonly int stride;
    private readonly double slopeEntries;

    /// <summary>Takes up to <paramref name="size"/> rows from each source: one at random from each of that many equal stretches.</summary>
    public RowSample(IRowProblem problem, int functions, int size, RandomSource random, int threads)
    {
        stride = problem.Balls.Stride;
        Threads = threads;
        int[][] drawn = Array.ConvertAll(problem.Sources, source => Draw(source.Rows, size, random));
        Rows = RowsIn(problem, size);
        IsWhole = Rows == RowsIn(problem, int.MaxValue);
        List<Func<Shard>> makers = [];
        foreach ((Source source, int[] rows) in problem.Sources.Zip(drawn))
        {
            int firstPart = Parts, pieces = (int)Math.Ceiling(rows.Length / Math.Max(FewestRows, (double)Rows / UsualShards));
            PartTerms[] parts = [.. Enumerable.Range(0, source.Loss.Parts).Select(part => new PartTerms(source.Loss, part, stride))];
            foreach (int[] piece in rows.Chunk((rows.Length + pieces - 1) / pieces))
            {
                makers.Add(() => new(new(source, piece, problem.Balls), parts, firstPart, source.Loss.Logistic, stride));
            }
            double total = source.Table.Weights is { } weights ? rows.Sum(row => weights[row]) : rows.Length;
            shares.AddRange(source.Shares.Select(share => new Share(firstPart + share.Part, share.Function, share.Factor / total)));
            Parts += parts.Length;
            Entries += (double)rows.Length * source.Table.Rows.Index.Length / source.Table.Rows.Count;
        }
        Shards = new Shard[makers.Count];
        Values = new TermSums[functions];
        Sweep(Shards.Length, (shard, _) => Shards[shard] = makers[shard](), merge: null);
        slopeEntries = Shards.Sum(shard => (double)shard.Rows.Dimension);
    }

    public int Threads { get; set; }

    public Shard[] Shards { get; }

    public long Rows { get; }

    /// <summary>About how many nonzeros the rows have.</summary>
    public double Entries { get; }

    public bool IsWhole { get; }

    public int Parts { get; }

    /// <summary>Each function at the last point evaluated.</summary>
    public TermSums[] Values { get; }

    public long CurvedRows => Shards.Sum(shard => (long)shard.CurvedRows);

    /// <summary>The rows in a sample that takes up to <paramref name="size"/> from each source.</summary>
    public static long RowsIn(IRowProblem problem, int size) => problem.Sources.Sum(source => (long)Math.Min(size, source.Rows.Length));

    /// <summary>Does a job for each shard, and then merges it, in the shards' order.</summary>
    public void Sweep(Action<Shard, Workspace> job, Action<Shard, Workspace>? merge = null) => Sweep(
        Shards.Length, (shard, work) => job(Shards[shard], work), merge is null ? null : (shard, work) => merge(Shards[shard], work));

    /// <summary>A sweep of some of the shards.</summary>
    public void Sweep(Predicate<Shard> takes, Action<Shard, Workspace> job, Action<Shard, Workspace> merge)
    {
        Shard[] taken = Array.FindAll(Shards, takes);
        Sweep(taken.Length, (shard, work) => job(taken[shard], work), (shard, work) => merge(taken[shard], work));
    }

    public void Evaluate(double[] x, double width)
    {
        Sweep((shard, work) => shard.Evaluate(x, width, work));
        var sums = new TermSums[Parts];
        foreach (Shard shard in Shards)
        {
            for (int part = 0; part < shard.Sums.Length; part++)
            {
                sums[shard.FirstPart + part] += shard.Sums[part];
            }
        }
        Array.Clear(Values);
        foreach (Share share in shares)
        {
            Values[share.Function] += share.Factor * sums[share.Part];
        }
    }

    /// <summary>The weight of one row of each part, in Σ weights × functions.</summary>
    public double[] PartWeights(ReadOnlySpan<double> weights)
    {
        double[] parts = new double[Parts];
        foreach (Share share in shares)
        {
            parts[share.Part] += weights[share.Function] * share.Factor;
        }
        return parts;
    }

    /// <summary>The constant of the plane below Σ weights × functions. Its slope is their gradient.</summary>
    public double Constant(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = 0; i < Values.Length; i++)
        {
            sum += weights[i] * Values[i].Constant;
        }
        return sum;
    }

    /// <summary>Adds the gradient of Σ weights × functions to <paramref name="target"/>.</summary>
    public void AddGradient(ReadOnlySpan<double> weights, Span<double> target)
    {
        double[] parts = PartWeights(weights);
        foreach (Shard shard in Shards)
        {
            for (int part = 0; part < shard.Slopes.Length; part++)
            {
                if (parts[shard.FirstPart + part] != 0)
                {
                    shard.Rows.AddTo(target, parts[shard.FirstPart + part], shard.Slopes[part]);
                }
            }
        }
    }

    /// <summary>The derivative along a direction of each function that has weight. The others' are not to be used.</summary>
    public double[] Derivatives(ReadOnlySpan<double> weights, double[] direction)
    {
        double[] needed = PartWeights(weights), parts = new double[Parts], derivatives = new double[Values.Length];
        double[][] dots = new double[Shards.Length][];
        OrderedWork.Run(Shards.Length, slopeEntries < WorthSharing ? 1 : Threads, (i, _) =>
        {
            Shard shard = Shards[i];
            dots[i] = shard.HasWeight(needed) ? Array.ConvertAll(shard.Slopes, slope => shard.Rows.Dot(direction, slope)) : [];
        });
        for (int i = 0; i < Shards.Length; i++)
        {
            Dense.Add(parts.AsSpan(Shards[i].FirstPart, dots[i].Length), 1, dots[i]);
        }
        foreach (Share share in shares)
        {
            derivatives[share.Function] += share.Factor * parts[share.Part];
        }
        return derivatives;
    }

    public void Transfer(StateArchive archive) => Array.ForEach(Shards, shard => shard.Transfer(archive));

    private void Sweep(int jobs, Action<int, Workspace> job, Action<int, Workspace>? merge)
    {
        int threads = Entries * stride < WorthSharing ? 1 : Math.Min(Threads, Shards.Length);
        while (workspaces.Count < threads)
        {
            workspaces.Add(new(stride));
        }
        OrderedWork.Run(
            jobs,
            threads,
            (shard, worker) => job(shard, workspaces[worker]),
            merge is null ? null : (shard, worker) => merge(shard, workspaces[worker]));
    }

    private static int[] Draw(int[] rows, int size, RandomSource random)
    {
        if (size >= rows.Length)
        {
            return rows;
        }
        int[] drawn = new int[size];
        for (int i = 0; i < size; i++)
        {
            int from = (int)((long)i * rows.Length / size), to = (int)((i + 1L) * rows.Length / size);
            drawn[i] = rows[from + random.Next(to - from)];
        }
        return drawn;
    }
}
