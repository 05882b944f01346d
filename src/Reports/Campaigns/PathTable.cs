using Sfls.Algorithms;
using Sfls.Reports.Tables;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>The trials' paths as one long table, an outer iteration a row.</summary>
internal static class PathTable
{
    /// <summary>Each point, after the trial's columns that a plot is likely to group by.</summary>
    public static Column<(TrialRow Trial, PathPoint Point)>[] Columns(TrialTable trials) =>
    [
        .. trials.Columns.TakeWhile(column => column.Name != "state")
            .Select(column => new Column<(TrialRow Trial, PathPoint Point)>(
                column.Name == "level" ? "first_level" : column.Name, row => column.Value(row.Trial))),
        new("outer", row => (double)row.Point.Outer),
        new("steps", row => (double)row.Point.Steps),
        new("passes", row => Cell.Of(row.Point.Passes)),
        new("level", row => Cell.Of(row.Point.Level)),
        new("objective", row => Cell.Of(row.Point.Objective)),
        new("max_violation", row => Cell.Of(row.Point.MaxViolation)),
        new("upper_estimate", row => Cell.Of(row.Point.UpperEstimate)),
        new("lower_estimate", row => Cell.Of(row.Point.LowerEstimate)),
        new("lower_bound", row => Cell.Of(row.Point.LowerBound)),
    ];

    /// <summary>Reads one result at a time, so a large campaign's paths need not fit in memory.</summary>
    public static async IAsyncEnumerable<(TrialRow, PathPoint)> RowsAsync(
        CampaignReader reader, CampaignView campaign, IEnumerable<TrialRow> trials)
    {
        foreach (TrialRow trial in trials.Where(trial => trial.Results.Count > 0))
        {
            foreach (PathPoint point in (await new StoredTrial(reader, campaign, trial).ResultAsync()).Run.Path)
            {
                yield return (trial, point);
            }
        }
    }
}
