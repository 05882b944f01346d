using Sfls.Sweeps.Samplers;

namespace Sfls.StagedHost;

/// <summary>The simplest sampler that learns: after three random points, each is a random step from the best so far.</summary>
internal sealed class ClimbingSampler : Sampler
{
    public override string Name => "climb";

    public override bool Learns => true;

    public override int ResultsNeeded(int index, int parallel) => Math.Max(0, index - 2);

    public override double[] Draw(int index, long seed, IReadOnlyList<Dimension> dimensions) =>
        new RandomSampler().Draw(index, seed, dimensions);

    public override IEnumerable<double[]> Suggest(
        long seed, IReadOnlyList<Dimension> dimensions, IReadOnlyList<Observation> observed, IReadOnlyList<double[]> pending)
    {
        double[] random = Draw(observed.Count + pending.Count, seed, dimensions);
        yield return observed.Where(seen => seen.Score is not null).MaxBy(seen => seen.Score) is { } best
            ? [.. best.Point.Zip(random, (from, towards) => double.Lerp(from, towards, 0.25))]
            : random;
    }
}
