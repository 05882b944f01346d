namespace Sfls.Sweeps.Samplers;

/// <summary>Points that fill the cube more evenly than random ones.</summary>
internal sealed class SobolSampler : Sampler
{
    public override string Name => "sobol";

    public override double[] Draw(int index, long seed, IReadOnlyList<Dimension> dimensions) =>
        [.. dimensions.Select(dimension => UnitPoints.Sobol(seed, index, dimension.Rank))];
}
