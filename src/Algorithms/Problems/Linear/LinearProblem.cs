using System.Buffers;
using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Algorithms.Problems.Linear;

/// <summary>A problem over linear scores of data rows: each function is a non-negative mix of the mean losses of some sources.</summary>
internal sealed class LinearProblem(TrainingData? data, BallsDomain balls, RowFunctions functions, long rowsPerPass, PaperSettings paper)
    : Problem(balls, functions.Constraints), ICertifiableProblem, IParallelProblem, IBoundedProblem, IRowProblem
{
    /// <summary>Rows go through the kernels this many at a time, so that their scores stay in the first-level cache.</summary>
    public const int Chunk = 512;

    private const int RowsPerTask = 16 * Chunk;

    private readonly Source[] sources = functions.Sources;

    public BallsDomain Balls => balls;

    public Source[] Sources => sources;

    internal override TrainingData? Data => data;

    /// <summary>Losses are never negative.</summary>
    internal override double ObjectiveFloor => 0;

    internal override long? RowsPerPass => rowsPerPass;

    internal override string[]? Classes => balls.Blocks > 1 ? data?.Train.Classes : null;

    internal override PaperSettings PaperSettings => paper;

    public override void Sample(
        ReadOnlySpan<double> x, ReadOnlySpan<double> weights, int batch, RandomSource random, Span<double> values, Span<double> gradient)
    {
        Span<int> drawn = stackalloc int[Chunk];
        Span<double> partWeights = stackalloc double[2], totals = stackalloc double[2];
        foreach (Source source in sources)
        {
            source.PartWeights(weights, batch, partWeights);
            totals.Clear();
            for (int left = batch; left > 0; left -= Chunk)
            {
                Span<int> rows = drawn[..Math.Min(left, Chunk)];
                source.Draw(random, rows);
                source.Table.Exact.Prefetch(rows);
                Visit(source, rows, rowWeights: null, x, partWeights, totals, gradient);
            }
            source.AddMeans(totals, batch, values);
        }
    }

    public void Linearise(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, Span<double> values, Span<double> gradient)
    {
        Span<double> partWeights = stackalloc double[2], totals = stackalloc double[2];
        foreach (Source source in sources)
        {
            source.PartWeights(weights, source.Total, partWeights);
            totals.Clear();
            Visit(source, source.Rows, source.Table.Weights, x, partWeights, totals, gradient);
            source.AddMeans(totals, source.Total, values);
        }
    }

    public void Evaluate(ReadOnlySpan<double> x, Span<double> values) => Linearise(x, new double[Functions], values, []);

    public void Evaluate(double[] x, double[] values, int threads)
    {
        // The pieces and the order of their sum are fixed, so the number of threads cannot change a bit.
        List<(Source Source, int First, double[] Totals)> pieces = [];
        foreach (Source source in sources)
        {
            for (int first = 0; first < source.Rows.Length; first += RowsPerTask)
            {
                pieces.Add((source, first, new double[2]));
            }
        }
        void Total((Source Source, int First, double[] Totals) piece) => Visit(
            piece.Source, piece.Source.Rows.AsSpan(piece.First, Math.Min(RowsPerTask, piece.Source.Rows.Length - piece.First)),
            piece.Source.Table.Weights, x, [0, 0], piece.Totals, []);
        if (threads > 1 && rowsPerPass * balls.Stride > 200_000)
        {
            Parallel.ForEach(pieces, new() { MaxDegreeOfParallelism = threads }, Total);
        }
        else
        {
            pieces.ForEach(Total);
        }
        foreach (Source source in sources)
        {
            double[] totals = new double[2];
            pieces.FindAll(piece => ReferenceEquals(piece.Source, source)).ForEach(piece => Dense.Add(totals, 1, piece.Totals));
            source.AddMeans(totals, source.Total, values);
        }
    }

    internal override void SampleSlopes(
        ReadOnlySpan<double> x, ReadOnlySpan<double> direction, int batch, RandomSource random, Span<double> slopes)
    {
        int size = (Chunk * balls.Stride) + RowLoss.Slack;
        double[] buffer = ArrayPool<double>.Shared.Rent(3 * size);
        Span<double> scores = buffer.AsSpan(0, size), changes = buffer.AsSpan(size, size), derivatives = buffer.AsSpan(2 * size, size);
        Span<double> totals = stackalloc double[2], unused = stackalloc double[2];
        Span<int> drawn = stackalloc int[Chunk];
        foreach (Source source in sources)
        {
            totals.Clear();
            for (int left = batch; left > 0; left -= Chunk)
            {
                Span<int> rows = drawn[..Math.Min(left, Chunk)];
                source.Draw(random, rows);
                source.Table.Exact.Score(rows, x, balls.Stride, scores);
                source.Table.Exact.Score(rows, direction, balls.Stride, changes);
                for (int part = 0, used = rows.Length * balls.Stride; part < source.Loss.Parts; part++)
                {
                    scores[..used].CopyTo(derivatives);
                    source.Loss.Apply(rows, derivatives, [1 - part, part], unused);
                    totals[part] += Dense.Dot(derivatives[..used], changes);
                }
            }
            source.AddMeans(totals, batch, slopes);
        }
        ArrayPool<double>.Shared.Return(buffer);
    }

    internal override long RowsPerStep(int batch) => (long)batch * sources.Length;

    internal override double[] Present(double[] x)
    {
        double[] blocks = new double[balls.Width * balls.Blocks];
        for (int block = 0; block < balls.Blocks; block++)
        {
            for (int feature = 0; feature < balls.Width; feature++)
            {
                blocks[(block * balls.Width) + feature] = x[(feature * balls.Stride) + block];
            }
        }
        return blocks;
    }

    public ProblemBounds Bounds()
    {
        double[] steepest = new double[Functions], highest = new double[Functions];
        foreach (Source source in sources)
        {
            SparseRows rows = source.Table.Rows;
            double longest = Math.Sqrt(source.Rows.Max(row => rows.Value is null
                ? rows.Start[row + 1] - rows.Start[row]
                : Dense.Dot(rows.Value.AsSpan(rows.Start[row]..rows.Start[row + 1]), rows.Value.AsSpan(rows.Start[row]))));
            int blocksInTerm = source.Loss.OwnLane < 0 ? 1 : 2;
            foreach (Share share in source.Shares)
            {
                foreach (Term term in source.Loss.Terms.Where(term => term.Part == share.Part))
                {
                    steepest[share.Function] += share.Factor * term.Cost * Math.Sqrt(blocksInTerm) * longest;
                    highest[share.Function] +=
                        share.Factor * term.Cost * Surrogate.Value(
                            term.Offset + (blocksInTerm * balls.Radius * longest), source.Loss.Logistic);
                }
            }
        }
        return new(steepest.Max(), new double[Functions], highest);
    }

    /// <summary>Adds the rows' losses to the totals and, where one is asked for, their subgradients to the gradient.</summary>
    private void Visit(Source source, ReadOnlySpan<int> all, double[]? rowWeights, ReadOnlySpan<double> x,
        ReadOnlySpan<double> partWeights, Span<double> totals, Span<double> gradient)
    {
        double[] scores = ArrayPool<double>.Shared.Rent((Chunk * balls.Stride) + RowLoss.Slack);
        Span<int> buffer = stackalloc int[Chunk];
        for (int first = 0; first < all.Length; first += Chunk)
        {
            Span<int> rows = buffer[..Math.Min(Chunk, all.Length - first)];
            all.Slice(first, rows.Length).CopyTo(rows);
            source.Table.Exact.Score(rows, x, balls.Stride, scores);
            if (rowWeights is null)
            {
                source.Loss.Apply<double>(rows, scores, partWeights, totals);
            }
            else
            {
                source.Loss.ApplyWeighted(rows, rowWeights, balls.Stride, scores, partWeights, totals);
            }
            if (!gradient.IsEmpty)
            {
                source.Table.Exact.Scatter(rows[..ActiveRows.Compact<double>(rows, scores, balls.Stride)], scores, balls.Stride, gradient);
            }
        }
        ArrayPool<double>.Shared.Return(scores);
    }
}
