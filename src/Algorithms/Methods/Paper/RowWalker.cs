using System.Runtime.CompilerServices;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Problems.Linear;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Paper;

/// <summary>Walks on data rows in single precision, drawing the batches that the problem's own sampler would.</summary>
internal sealed class RowWalker(IRowProblem problem, int batch) : Walker
{
    /// <summary>Up to this many features, updating them all is cheaper than noting which a batch touched.</summary>
    private const int DenseWidth = 1024;

    /// <summary>A smaller weight moves nothing in single precision, and its square would be a slow denormal.</summary>
    private const double NegligibleWeight = 1e-17;

    private readonly LazyIterate iterate = new(problem.Balls);
    private readonly int[] drawn = new int[LinearProblem.Chunk], touched = [.. Enumerable.Range(0, problem.Balls.Width + 1)];
    private readonly float[] scores = new float[(LinearProblem.Chunk * problem.Balls.Stride) + RowLoss.Slack];
    private readonly byte[]? marks = problem.Balls.Width > DenseWidth ? new byte[problem.Balls.Width] : null;
    private readonly double[] partWeights = new double[2], totals = new double[2];

    public override bool IsFinite => iterate.IsFinite;

    public override void Reset(ReadOnlySpan<double> start) => iterate.Reset(start);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Step(ReadOnlySpan<double> y, double weight, double length, RandomSource random, Span<double> values)
    {
        int stride = problem.Balls.Stride, touchedCount = marks is null ? problem.Balls.Width : 0;
        foreach (Source source in problem.Sources)
        {
            RowTable<float> table = source.Table.Packed(stride);
            source.PartWeights(y, batch, partWeights);
            for (int part = 0; part < partWeights.Length; part++)
            {
                (partWeights[part], totals[part]) = (partWeights[part] < NegligibleWeight ? 0 : partWeights[part], 0);
            }
            for (int left = batch; left > 0; left -= drawn.Length)
            {
                Span<int> rows = drawn.AsSpan(0, Math.Min(left, drawn.Length));
                source.Draw(random, rows);
                table.Prefetch(rows);
                table.Score(rows, iterate.Weights, stride, scores);
                iterate.Rescale(scores.AsSpan(0, rows.Length * stride));
                source.Loss.Apply<float>(rows, scores, partWeights, totals);
                rows = rows[..ActiveRows.Compact<float>(rows, scores, stride)];
                table.Scatter(rows, scores, stride, iterate.Gradient);
                touchedCount = marks is null ? touchedCount : table.Touch(rows, marks, touched, touchedCount);
            }
            source.AddMeans(totals, batch, values);
        }
        iterate.Step(touched.AsSpan(0, touchedCount), weight, length);
        for (int i = 0; marks is not null && i < touchedCount; i++)
        {
            marks[touched[i]] = 0;
        }
    }

    public override double Means(Span<double> point, Span<double> gradient) => iterate.Means(point, gradient);

    public override void Transfer(StateArchive archive) => iterate.Transfer(archive);
}
