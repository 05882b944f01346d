namespace Sfls.Sweeps.Samplers;

/// <summary>One key that a search varies.</summary>
/// <param name="Rank">Its place among the keys by name, so that reordering a file's lines can draw the same points.</param>
/// <param name="Levels">How many values it has, or null for a continuous range.</param>
internal sealed record Dimension(int Rank, int? Levels);

/// <summary>A point that has been run, and the decrease that it scored: null if it failed or found nothing feasible.</summary>
internal sealed record Observation(double[] Point, double? Score);

/// <summary>Chooses a search's points in the unit cube. It keeps no state, so that a campaign can go on anywhere.</summary>
internal abstract class Sampler
{
    /// <summary>The value of <c>search.sampling</c>.</summary>
    public abstract string Name { get; }

    /// <summary>Whether it visits every combination, and so takes no number of points and no continuous range.</summary>
    public virtual bool IsExhaustive => false;

    /// <summary>
    /// How many of the first points must have been run before this one is proposed: at most <paramref name="index"/>, and never
    /// fewer than for the point before. It sees those alone, so that no point depends on workers or timing.
    /// </summary>
    public virtual int ResultsNeeded(int index) => 0;

    /// <summary>A coordinate in [0, 1) for each dimension.</summary>
    public abstract double[] Propose(int index, long seed, IReadOnlyList<Dimension> dimensions, IReadOnlyList<Observation> observed);
}
