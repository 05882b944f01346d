using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Samplers;

namespace Sfls.StagedHost;

/// <summary>The changes that a later release might bring. Each is a flag of the stage, read when a process starts.</summary>
public static class NextRelease
{
    public const string ChangedMethods = "changed-methods", ChangedSampler = "changed-sampler", ChangedKind = "changed-kind";
    public const string AddedKey = "added-key", DeclaredKey = "declared-key";

    public static void Apply(Stage stage)
    {
        SamplerCatalog.All = [.. SamplerCatalog.All, new ClimbingSampler()];
        if (stage.IsRaised(ChangedSampler))
        {
            SamplerCatalog.All = Array.ConvertAll(SamplerCatalog.All, sampler => sampler is SobolSampler ? new OtherSobol() : sampler);
        }

        foreach (Method name in stage.IsRaised(ChangedMethods) ? Enum.GetValues<Method>() : [])
        {
            // Other random draws make other iterates, and the default budget changes too.
            SolverMethod old = Solvers.Of(new() { Method = name });
            Solvers.Replace(old with
            {
                Version = old.Version + 1,
                Create = (problem, settings) => old.Create(problem, settings with { Seed = settings.Seed + 1000 }),
                DefaultBudget = _ => new() { Steps = 5 },
            });
        }
    }

    private sealed class OtherSobol : Sampler
    {
        public override string Name => "sobol";

        public override double[] Draw(int index, long seed, IReadOnlyList<Dimension> dimensions) =>
            new SobolSampler().Draw(index, seed + 1, dimensions);
    }
}
