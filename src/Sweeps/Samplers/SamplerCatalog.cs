namespace Sfls.Sweeps.Samplers;

internal static class SamplerCatalog
{
    /// <summary>The first is the default. Only tests set this, to bring a sampler of their own.</summary>
    public static Sampler[] All { get; set; } = [new GridSampler(), new RandomSampler(), new SobolSampler(), new TpeSampler()];

    public static Sampler Find(string name) => All.Single(sampler => sampler.Name == name);
}
