using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sfls.Algorithms;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Problems.Linear;
using static Sfls.Bench.Workbench;

namespace Sfls.Bench.Solving;

/// <summary>Each kernel beside a bare loop that does only the memory operations and adds that the kernel cannot avoid.</summary>
internal static unsafe class KernelSuite
{
    private const int Lanes = 8, CachedVectors = 512;

    public static Task RunAsync(Workbench bench)
    {
        float[] cached = new float[(CachedVectors * Lanes) + CacheLine.Floats];
        double load = Nanoseconds(() => LoadAndAdd(cached, CachedVectors)) / CachedVectors;
        double update = Nanoseconds(() => AddInPlace(cached, CachedVectors)) / CachedVectors;
        Console.WriteLine(
            $"In the first-level cache, a 256-bit load and add takes {load:0.00} ns, and a load, add and store {update:0.00} ns.\n");
        Header("kernel", "on", "ns an entry", "limit, ns", "share of the limit's speed");
        Rows("a9a", Problems.Fairness(bench, 72), load, update);
        Rows("connect-4", Problems.Classes(bench.Plain("connect-4"), 1), load, update);
        Rows("covtype", Problems.Classes(bench.Scaled("covtype"), 1), load, update);
        var news = (LinearProblem)Problems.Classes(bench.Plain("news20"), 1);
        Rows("news20", news, load, update);

        // A step reads and writes four tables, so its limit is the same traffic over one table of their joint size.
        LazyIterate iterate = new(news.Balls);
        iterate.Reset(new double[news.Balls.Dimension]);
        int[] features = [.. Enumerable.Range(0, news.Balls.Width)];
        float[] tables = new float[(4 * news.Balls.Dimension) + CacheLine.Floats];
        Report("lazy step", "news20's weights", Nanoseconds(() => iterate.Step(features, 1, 1)) / news.Balls.Dimension,
            Nanoseconds(() => AddInPlace(tables, 4 * news.Balls.Dimension / Lanes)) / news.Balls.Dimension);

        // Four pairs take four indices, four table entries and three vectors, and update a fourth.
        const int Pairs = 500;
        RandomSource random = new(0);
        double[] excess = new double[3000], column = new double[Pairs], values = new double[Pairs];
        int[] places = [.. column.Select(_ => random.Next(excess.Length))];
        Report("Bellman column", "500 pairs", Nanoseconds(() =>
            BellmanColumn.Apply(column, 1, places, excess, column, 1, column, values)) / Pairs, ((7 * load) + update) / 4);
        ExcessTable table = new([.. excess.Select(_ => random.NextDouble())], 0, 1);
        double[] demands = [.. Enumerable.Range(0, 100).Select(_ => random.NextDouble()).Order()];
        Report("excess table", "3,000 knots", Nanoseconds(() => table.Fill(demands, excess)) / excess.Length, update / 4);
        return Task.CompletedTask;
    }

    private static void Rows(string name, Problem problem, double load, double update)
    {
        var linear = (LinearProblem)problem;
        (int stride, var source) = (linear.Balls.Stride, linear.Sources[0]);
        int[] rows = new int[LinearProblem.Chunk];
        new RandomSource(0).Draw(source.Rows, rows);
        double entries = rows.Sum(row => source.Table.Rows.Start[row + 1] - source.Table.Rows.Start[row]);
        double vectors = Math.Ceiling((double)stride / Lanes);
        float[] weights = new float[linear.Balls.Dimension], scores = new float[rows.Length * stride];
        RowTable<float> table = RowTable.Packed(source.Table.Rows);
        Report("score", name, Nanoseconds(() => table.Score(rows, weights, stride, scores)) / entries, vectors * load);
        Report("scatter", name, Nanoseconds(() => table.Scatter(rows, scores, stride, weights)) / entries, vectors * update);
        if (source.Table.Packed(stride) is BitRows masks)
        {
            // A row of one panel takes 16 look-ups to score, and an add for each vector of the panel to scatter.
            Report("score, bit masks", name, Nanoseconds(() => masks.Score(rows, weights, 1, scores)) / entries,
                16 * load * rows.Length / entries);
            Report("scatter, bit masks", name, Nanoseconds(() => masks.Scatter(rows, scores, 1, weights)) / entries,
                (Vector512.IsHardwareAccelerated ? 8 : 16) * load * rows.Length / entries);
        }
    }

    private static void Report(string kernel, string on, double measured, double limit) =>
        Row(kernel, on, $"{measured:0.00}", $"{limit:0.00}", $"{100 * limit / measured:0}%");

    private static double Nanoseconds(Action action) => Median(Enumerable.Range(0, 7).Select(_ =>
    {
        (long began, int calls) = (Stopwatch.GetTimestamp(), 0);
        for (; Stopwatch.GetElapsedTime(began).TotalMilliseconds < 30; calls += 20)
        {
            for (int repeat = 0; repeat < 20; repeat++)
            {
                action();
            }
        }
        return Stopwatch.GetElapsedTime(began).TotalNanoseconds / calls;
    }));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void LoadAndAdd(float[] numbers, int vectors)
    {
        Vector256<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        fixed (float* first = numbers)
        {
            for (Vector256<float>* at = (Vector256<float>*)CacheLine.Align(first), end = at + vectors; at < end; at += 8)
            {
                (a, b, c, d, e, f, g, h) = (a + at[0], b + at[1], c + at[2], d + at[3], e + at[4], f + at[5], g + at[6], h + at[7]);
            }
            (a + b + c + d + e + f + g + h).Store(first);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddInPlace(float[] numbers, int vectors)
    {
        Vector256<float> one = Vector256<float>.One;
        fixed (float* first = numbers)
        {
            for (Vector256<float>* at = (Vector256<float>*)CacheLine.Align(first), end = at + vectors - 3; at < end; at += 4)
            {
                (at[0], at[1], at[2], at[3]) = (at[0] + one, at[1] + one, at[2] + one, at[3] + one);
            }
        }
    }
}
