using Sfls.Algorithms.Domains;

namespace Sfls.Algorithms.Methods.Adaptive.Newton;

/// <summary>How much of the Hessian is worth factorising, from what that costs beside a sweep: the commonest features, or all.</summary>
internal sealed class Head
{
    /// <summary>No factor is larger than this, which takes 72 MB.</summary>
    private const int LargestFactor = 3000;

    /// <summary>The whole Hessian saves every conjugate gradient, so it is worth many sweeps, or a twentieth of a second.</summary>
    private const double SweepsForWhole = 100, ProductsForWhole = 2e8;

    private const double SweepsForPart = 4, ProductsForPart = 2e7;

    /// <summary>With more nonzeros than this for each lane, a row's outer product costs over ten times its share of a sweep.</summary>
    private const int LongRow = 150;

    /// <summary>This many rows for each weight estimate a Hessian well enough to precondition it.</summary>
    private const int RowsForEachWeight = 8;

    private readonly int enoughRows;

    public Head(BallsDomain balls, double[] counts, long rows)
    {
        double entries = counts.Sum(), sweep = 2 * entries * balls.Stride;
        IsCoupled = (double)balls.Width * balls.Blocks <= Affordable(Math.Max(ProductsForWhole, SweepsForWhole * sweep));
        Features = [.. Enumerable.Range(0, balls.Width)];
        int size = Affordable(Math.Max(ProductsForPart, SweepsForPart * sweep) / balls.Blocks);
        if (!IsCoupled && 1.5 * size < balls.Width)
        {
            Features = [.. Features.OrderByDescending(feature => counts[feature]).Take(size).Order()];
        }
        Places = new int[balls.Width];
        Array.Fill(Places, -1);
        for (int place = 0; place < Features.Length; place++)
        {
            Places[Features[place]] = place;
        }
        enoughRows = RowsForEachWeight * Features.Length * balls.Blocks;
        IsExact = IsCoupled && (entries / rows <= LongRow * balls.Blocks || rows < 2L * enoughRows);
    }

    /// <summary>The features in the head, ascending.</summary>
    public int[] Features { get; }

    /// <summary>Each feature's place in the head, or -1.</summary>
    public int[] Places { get; }

    /// <summary>Whether one factor covers every weight. Otherwise each block has its own, over the head.</summary>
    public bool IsCoupled { get; }

    /// <summary>Whether that factor is of the Hessian itself, from every row.</summary>
    public bool IsExact { get; }

    /// <summary>The factors take one in this many of the curved rows.</summary>
    public int Thinning(long curvedRows) => IsExact ? 1 : (int)Math.Max(1, curvedRows / enoughRows);

    /// <summary>The size of a matrix whose factorisation takes that many products.</summary>
    private static int Affordable(double products) => (int)Math.Min(Math.Cbrt(6 * products), LargestFactor);
}
