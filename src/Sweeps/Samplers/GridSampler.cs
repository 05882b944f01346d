namespace Sfls.Sweeps.Samplers;

/// <summary>Every combination, with the last key changing fastest.</summary>
internal sealed class GridSampler : Sampler
{
    public override string Name => "grid";

    public override bool IsExhaustive => true;

    public override double[] Draw(int index, long seed, IReadOnlyList<Dimension> dimensions)
    {
        double[] point = new double[dimensions.Count];
        for (int d = point.Length - 1; d >= 0; d--)
        {
            int levels = dimensions[d].Levels!.Value;
            point[d] = ((index % levels) + 0.5) / levels;
            index /= levels;
        }
        return point;
    }
}
