using Sfls.Algorithms.Domains;
using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Numerics;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>A run of features, and the entries of a vector that belong to them.</summary>
internal readonly record struct Stretch(Range Features, Range Entries);

/// <summary>
/// Cuts vectors of all the weights into stretches that fit the second-level cache, so that several operations cost one trip through
/// memory, and threads can share them. The cuts are fixed, so the number of threads changes no sum.
/// </summary>
internal sealed class Stretches
{
    private const int Entries = 1 << 14;

    private readonly Stretch[] all;

    public Stretches(BallsDomain balls)
    {
        int features = Math.Max(1, Entries / balls.Stride);
        all = new Stretch[(balls.Width + features - 1) / features];
        for (int i = 0; i < all.Length; i++)
        {
            int first = i * features, end = Math.Min(balls.Width, first + features);
            all[i] = new(first..end, (first * balls.Stride)..(end * balls.Stride));
        }
    }

    /// <summary>A few stretches are not worth waking a thread for.</summary>
    public int Threads { get; set => field = all.Length < 8 ? 1 : value; } = 1;

    public void Each(Action<Stretch> job) => OrderedWork.Run(all.Length, Threads, (i, _) => job(all[i]));

    public double Sum(Func<Stretch, double> job)
    {
        double[] sums = new double[all.Length];
        OrderedWork.Run(all.Length, Threads, (i, _) => sums[i] = job(all[i]));
        return Dense.Sum(sums);
    }

    /// <summary>The sum of a job's vectors.</summary>
    public double[] Sums(Func<Stretch, double[]> job)
    {
        double[][] sums = new double[all.Length][];
        OrderedWork.Run(all.Length, Threads, (i, _) => sums[i] = job(all[i]));
        for (int i = 1; i < sums.Length; i++)
        {
            Dense.Add(sums[0], 1, sums[i]);
        }
        return sums[0];
    }
}
