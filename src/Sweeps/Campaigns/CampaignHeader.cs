using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>A trial at work, as of its last checkpoint.</summary>
internal sealed record RunningTrial(string Id, int Rung, RunSummary? Progress);

/// <summary>A campaign's one small record. It is written after the rows that it counts, and is all that a status needs.</summary>
/// <param name="Name">The campaign's.</param>
/// <param name="Edition">Tells this campaign from a deleted one of the same name.</param>
/// <param name="Submitted">When it was first submitted.</param>
internal sealed record CampaignHeader(string Name, string Edition, DateTimeOffset Submitted)
{
    public const int NoticesKept = 20, RunningShown = 16, States = (int)TrialState.Skipped + 1;

    public CampaignState State { get; init; }

    /// <summary>Rises with every write.</summary>
    public long Revision { get; init; }

    /// <summary>How many times it has been submitted.</summary>
    public int Submission { get; init; }

    /// <summary>The full budget. It is larger than the plan's once the campaign has been extended.</summary>
    public Budget Budget { get; init; } = new();

    /// <summary>The rows in each <see cref="TrialState"/>.</summary>
    public int[] Counts { get; init; } = new int[States];

    /// <summary>The number of budgets that a winner climbs.</summary>
    public int Rungs { get; init; }

    /// <summary>How many silos hold trials of it.</summary>
    public int Silos { get; init; }

    /// <summary>The first few of the running trials.</summary>
    public IReadOnlyList<RunningTrial> Running { get; init; } = [];

    /// <summary>The latest errors and warnings, oldest first.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>How many notices there have ever been, so that a follower shows each once.</summary>
    public long NoticeCount { get; init; }

    /// <summary>When the manager is to pause it, if it is still at work then.</summary>
    public DateTimeOffset? Deadline { get; init; }

    /// <summary>Whether it is paused because its deadline passed.</summary>
    public bool OutOfTime { get; init; }

    /// <summary>Whether it has given up its losers' weights, and has been given no work since.</summary>
    public bool Pruned { get; init; }

    /// <summary>The trials that wait for nothing.</summary>
    public int Ended => Total - Count(TrialState.Pending) - Count(TrialState.Running);

    public int Total => Counts.Sum();

    public static string NewEdition() => Guid.NewGuid().ToString("N")[..8];

    public int Count(TrialState state) => Counts[(int)state];

    /// <summary>The header as it stands when no silo is alive: nothing is running, whatever was when it was written.</summary>
    public CampaignHeader AtRest() => this with
    {
        Counts = [Count(TrialState.Pending) + Count(TrialState.Running), 0, .. Counts[(int)TrialState.Completed..]],
        Running = [],
        Silos = 0,
    };
}
