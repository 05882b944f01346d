namespace Sfls.Sweeps.Samplers;

internal static class SamplerCatalog
{
    /// <summary>The first is the default.</summary>
    public static Sampler[] All { get; private set; } = [new GridSampler(), new RandomSampler(), new SobolSampler()];

    public static Sampler Find(string name) => All.Single(sampler => sampler.Name == name);

    /// <summary>Lets a test host bring a sampler of its own, before any campaign is planned.</summary>
    public static void Add(Sampler sampler) => All = [.. All, sampler];
}
