using Sfls.Algorithms;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Commands;

/// <summary>How many of a sweep's trials are in each state.</summary>
/// <param name="Trials">All of them.</param>
/// <param name="Running">Those on a worker now.</param>
/// <param name="Completed">Those that have finished all that has been asked of them so far.</param>
/// <param name="Failed">Those that ended in an error.</param>
public readonly record struct SweepProgress(int Trials, int Running, int Completed, int Failed)
{
    internal static SweepProgress Of(CampaignHeader header) =>
        new(header.Total, header.Count(TrialState.Running), header.Count(TrialState.Completed), header.Count(TrialState.Failed));
}

/// <summary>Where a campaign stands.</summary>
/// <param name="Progress">Its trials.</param>
/// <param name="Paused">Whether it waits to be resumed.</param>
/// <param name="Ended">Whether it is completed or cancelled.</param>
public readonly record struct SweepStatus(SweepProgress Progress, bool Paused, bool Ended);

/// <summary>The outcome of a sweep.</summary>
public sealed class SweepResult
{
    private SweepResult(bool completed, int reused, IReadOnlyList<SweepTrial> trials, IReadOnlyList<SweepWinner?> winners) =>
        (Completed, Reused, Trials, Winners) = (completed, reused, trials, winners);

    /// <summary>False if the campaign is unfinished, or was cancelled.</summary>
    public bool Completed { get; }

    /// <summary>How many trials the store already had in full.</summary>
    public int Reused { get; }

    /// <summary>One for each point of the grid.</summary>
    public IReadOnlyList<SweepTrial> Trials { get; }

    /// <summary>One for each problem; null where no trial found a feasible point.</summary>
    public IReadOnlyList<SweepWinner?> Winners { get; }

    internal static async Task<SweepResult> ReadAsync(CampaignReader reader, CampaignView campaign)
    {
        SweepTrial[] trials = [.. campaign.Rows.Select(row => new SweepTrial(row, campaign.Design.Problems[row.Problem].Label))];
        List<SweepWinner?> winners = [];
        foreach (TrialRow? best in campaign.Rank().Select(standings => standings.Best))
        {
            winners.Add(best is not null && await reader.ResultAsync(best.Id, new StoredTrial(reader, campaign, best).Budget) is { } stored
                ? new SweepWinner(trials[best.Position], stored.Run)
                : null);
        }

        return new(campaign.State == CampaignState.Completed, campaign.Reused, trials, winners);
    }
}

/// <summary>The best trial of a problem.</summary>
public sealed class SweepWinner
{
    internal SweepWinner(SweepTrial trial, RunResult result) => (Trial, Result) = (trial, result);

    /// <summary>The best seed of the best configuration.</summary>
    public SweepTrial Trial { get; }

    /// <summary>Its full run, with the answer.</summary>
    public RunResult Result { get; }
}

/// <summary>One point of a sweep's grid, as last saved.</summary>
public sealed class SweepTrial
{
    private readonly TrialRow row;

    internal SweepTrial(TrialRow row, string problem) => (this.row, Problem) = (row, problem);

    /// <summary>Names the trial in the store, as for <c>sfls results --trial</c>.</summary>
    public string Id => row.Id;

    /// <summary>A label that tells its problem from the sweep's others.</summary>
    public string Problem { get; }

    /// <summary>The settings, with defaults filled in.</summary>
    public SolverSettings Solver => row.Settings;

    /// <summary>Why it failed, or null.</summary>
    public string? Error => row.Error;

    /// <summary>The objective at its best point, or null if it never ran.</summary>
    public double? Objective => row.Latest?.Objective;

    /// <summary>Whether that point was checked and found feasible.</summary>
    public bool Feasible => row.Latest?.Feasible ?? false;

    /// <summary>The objective on its held-out rows, or null if it has none or has not finished.</summary>
    public double? HeldOutObjective => row.Latest?.HeldOut?.Objective;
}
