namespace Sfls.Grains.Trials;

/// <summary>How long a run goes between checkpoints, which is also how much of its work a crash can lose.</summary>
internal static class CheckpointSpacing
{
    public const double ShortestSeconds = 2;

    /// <summary>Saving takes at most a twentieth of a run's time, and a crash loses about a twentieth of a long run.</summary>
    private const double Share = 0.05;

    private const double BytesPerSecond = 50_000, LongestForSize = 60, LongestForCost = 1800, LongestForAge = 300;

    /// <param name="bytes">The size of a checkpoint.</param>
    /// <param name="cost">The seconds that the last one took to save.</param>
    /// <param name="age">The seconds that the run has computed for.</param>
    public static double Seconds(long bytes, double cost, double age) => Math.Max(
        Math.Max(ShortestSeconds, Math.Min(bytes / BytesPerSecond, LongestForSize)),
        Math.Max(Math.Min(cost / Share, LongestForCost), Math.Min(age * Share, LongestForAge)));
}
