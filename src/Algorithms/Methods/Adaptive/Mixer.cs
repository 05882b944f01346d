using Sfls.Algorithms.Kernels;
using Sfls.Algorithms.Numerics;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.State;

namespace Sfls.Algorithms.Methods.Adaptive;

/// <summary>
/// Recent checked points, and their best mix. By convexity a mix's values are at most the mix of the values, so a mix can be
/// feasible where none of its points is.
/// </summary>
internal sealed class Mixer(Problem problem)
{
    private const int MostPoints = 40, FewestPoints = 4, MostNumbers = 4_000_000;

    private List<CheckedPoint> points = [];

    /// <summary>Each point's share in the last mix.</summary>
    private double[] shares = [];

    public void Add(CheckedPoint point)
    {
        if (points.Count >= Math.Clamp(MostNumbers / point.X.Length, FewestPoints, MostPoints))
        {
            // The oldest of the least used goes, but never the point with the most slack, which can mend any other.
            CheckedPoint safest = points.MinBy(known => known.MaxViolation)!;
            int dropped = Enumerable.Range(0, points.Count).Where(p => !ReferenceEquals(points[p], safest)).MinBy(p => shares[p]);
            points.RemoveAt(dropped);
            shares = [.. shares[..dropped], .. shares[(dropped + 1)..]];
        }
        points.Add(point);
        shares = [.. shares, 1];
    }

    /// <summary>
    /// The mix with the least mixed objective whose mixed constraints hold, if that objective is below
    /// <paramref name="worthwhile"/>.
    /// </summary>
    public double[]? Best(double worthwhile)
    {
        double least = points.Min(point => point.Level);
        double[] ones = [.. points.Select(_ => 1.0)];
        // A statistical check of the mix is as noisy as these were, so the mix keeps half a margin more in hand.
        double[][] rows = [.. Enumerable.Range(1, problem.Functions - 1)
            .Select(i => points.Select(point => point.Values[i] + (point.Margin(i) / 2) - problem.Limits[i]).ToArray())
            .Where(row => row.Max() > 0)];
        if (LinearProgram.Solve(
            [.. points.Select(point => point.Level - least)],
                [.. rows, ones, [.. ones.Select(one => -one)]], [.. new double[rows.Length], 1, -1])
            is not var (solution, _))
        {
            return null;
        }
        shares = solution;
        if (shares.Max() > 1 - 1e-9 || points.Zip(shares, (point, share) => share * point.Level).Sum() >= worthwhile)
        {
            return null;
        }
        double[] mix = new double[problem.Domain.Dimension];
        foreach ((CheckedPoint point, double share) in points.Zip(shares))
        {
            Dense.Add(mix, share / shares.Sum(), point.X);
        }
        problem.Domain.Project(mix);
        return mix;
    }

    public void Transfer(StateArchive archive) => (points, shares) = (archive.List(points, CheckedPoint.Transfer), archive.Array(shares));
}
