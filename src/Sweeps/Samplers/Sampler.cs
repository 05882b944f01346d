namespace Sfls.Sweeps.Samplers;

/// <summary>One key that a search varies.</summary>
/// <param name="Rank">Its place among the keys by name, so that reordering a file's lines can draw the same points.</param>
/// <param name="Levels">How many values it has, or null for a continuous range.</param>
/// <param name="IsOrdered">Whether neighbouring values are alike, as those of a range or a sorted list of numbers are.</param>
internal sealed record Dimension(int Rank, int? Levels, bool IsOrdered = true);

/// <summary>A point that has been run.</summary>
/// <param name="Point">In the unit cube.</param>
/// <param name="Score">More is better. Null if it could not win: it failed, or was infeasible.</param>
/// <param name="Violation">Where it has no score, how far it was from feasible, if that is known.</param>
internal sealed record Observation(double[] Point, double? Score, double Violation = double.PositiveInfinity);

/// <summary>Chooses a search's points in the unit cube. It keeps no state, so that a campaign can go on anywhere.</summary>
internal abstract class Sampler
{
    /// <summary>The value of <c>search.sampling</c>.</summary>
    public abstract string Name { get; }

    /// <summary>Whether it visits every combination, and so takes no number of points and no continuous range.</summary>
    public virtual bool IsExhaustive => false;

    /// <summary>Whether its later points depend on results, and so come from <see cref="Suggest"/>.</summary>
    public virtual bool Learns => false;

    /// <summary>A point that needs no results: a coordinate in [0, 1) for each dimension.</summary>
    public abstract double[] Draw(int index, long seed, IReadOnlyList<Dimension> dimensions);

    /// <summary>
    /// How many of the first points must have been run before this one is proposed: at most <paramref name="index"/>, and never
    /// fewer than for the point before. It sees those alone, so that no point depends on workers or timing.
    /// </summary>
    /// <param name="index">The point's.</param>
    /// <param name="parallel">How many points must be able to run at once.</param>
    public virtual int ResultsNeeded(int index, int parallel) => 0;

    /// <summary>Candidates for the next point, best first. The search takes the first that it has not tried.</summary>
    /// <param name="seed">The search's.</param>
    /// <param name="dimensions">The keys.</param>
    /// <param name="observed">The points whose results it needed.</param>
    /// <param name="pending">The points since.</param>
    public virtual IEnumerable<double[]> Suggest(
        long seed, IReadOnlyList<Dimension> dimensions, IReadOnlyList<Observation> observed, IReadOnlyList<double[]> pending) => [];
}
