namespace Sfls.Sweeps.Samplers;

/// <summary>
/// The tree-structured Parzen estimator, with joint kernels: it draws candidates from a density of the best points, and prefers
/// those where that density most exceeds the density of the rest. Points that are still running count among the rest, which keeps
/// parallel ones apart.
/// </summary>
internal sealed class TpeSampler : Sampler
{
    private const int FirstPoints = 10, FirstResults = 7, Candidates = 24, SpareCandidates = 100;
    private const int MostGood = 25, MostRemembered = 500;
    private const double GoodShare = 0.15;

    /// <summary>Narrow kernels climb the nearest peak and stay there, so some points look further afield.</summary>
    private const int ExploreEvery = 3;

    public override string Name => "tpe";

    public override bool Learns => true;

    public override int ResultsNeeded(int index, int parallel) =>
        index >= FirstPoints && index - parallel + 1 is >= FirstResults and var results ? results : 0;

    public override double[] Draw(int index, long seed, IReadOnlyList<Dimension> dimensions) =>
        new SobolSampler().Draw(index, seed, dimensions);

    public override IEnumerable<double[]> Suggest(
        long seed, IReadOnlyList<Dimension> dimensions, IReadOnlyList<Observation> observed, IReadOnlyList<double[]> pending)
    {
        int index = observed.Count + pending.Count;
        Observation[] best = Best(observed);
        double[][] others =
            [.. observed.TakeLast(MostRemembered).Where(seen => !best.Contains(seen)).Select(seen => seen.Point), .. pending];
        double[][] leaders = Array.ConvertAll(best, seen => seen.Point);
        var good = index % ExploreEvery == 0
            ? ParzenEstimator.OfWide(dimensions, leaders)
            : ParzenEstimator.OfRanked(dimensions, leaders, observed.Count);
        var bad = ParzenEstimator.Of(dimensions, others, observed.Count);

        // Each draw has a stream of its own, in which a key's numbers do not depend on the order of the file's lines.
        Func<int, double> Stream(int candidate) => place => UnitPoints.Random(seed, index, (candidate << 16) + place);
        IEnumerable<double[]> promising = Enumerable.Range(0, Candidates).Select(candidate => good.Draw(Stream(candidate)))
            .OrderByDescending(point => good.Density(point) / bad.Density(point));
        IEnumerable<double[]> anywhere = Enumerable.Range(Candidates, SpareCandidates)
            .Select(candidate => dimensions.Select(dimension => Stream(candidate)(dimension.Rank)).ToArray());
        return promising.Concat(anywhere);
    }

    /// <summary>Best first. An infeasible point is good only while none is feasible, and one that failed never is.</summary>
    private static Observation[] Best(IReadOnlyList<Observation> observed)
    {
        IEnumerable<Observation> ranked = observed.Any(seen => seen.Score is not null)
            ? observed.Where(seen => seen.Score is not null).OrderByDescending(seen => seen.Score)
            : observed.Where(seen => double.IsFinite(seen.Violation)).OrderBy(seen => seen.Violation);
        return [.. ranked.Take(Math.Min(MostGood, (int)Math.Ceiling(GoodShare * observed.Count)))];
    }
}
