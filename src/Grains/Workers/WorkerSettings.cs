namespace Sfls.Grains.Workers;

/// <param name="Workers">How many trials the silo computes at once.</param>
/// <param name="FollowedOnly">Whether it works only on campaigns that a client is following, as the silo inside a sweep does.</param>
internal sealed record WorkerSettings(int Workers, bool FollowedOnly)
{
    /// <summary>The time between a trial's checkpoints, or null to fit it to their cost and the run's age.</summary>
    public double? CheckpointSeconds { get; init; }
}
