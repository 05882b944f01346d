namespace Sfls.Sweeps.Samplers;

/// <summary>Independent uniform points.</summary>
internal sealed class RandomSampler : Sampler
{
    public override string Name => "random";

    public override double[] Draw(int index, long seed, IReadOnlyList<Dimension> dimensions) =>
        [.. dimensions.Select(dimension => UnitPoints.Random(seed, index, dimension.Rank))];
}
