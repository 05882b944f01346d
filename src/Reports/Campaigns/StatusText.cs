using Sfls.Common;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>A campaign's progress in words.</summary>
internal static class StatusText
{
    public const string NobodyWorks =
        "no silo is running to carry it on. Start 'sfls silo' on this store, or run 'sfls sweep' on the campaign's file.";

    public static string Counts(CampaignHeader header) => string.Join(", ",
    [
        $"{Wording.Whole(header.Count(TrialState.Completed))} of {Wording.Count(header.Total, "trial")} completed",
        .. new[] { TrialState.Running, TrialState.Failed, TrialState.Skipped }.Where(state => header.Count(state) > 0)
            .Select(state => $"{Wording.Whole(header.Count(state))} {Text.Name(state)}"),
    ]) + (header.Silos > 1 ? $", on {header.Silos} silos" : "");

    public static string Trial(RunningTrial trial, int rungs)
    {
        string stage = rungs == 1 ? "" : trial.Rung == rungs - 1 ? "full run, " : rungs == 2 ? "tuning, " : $"rung {trial.Rung + 1}, ";
        return $"  {trial.Id}  {stage}" + trial.Progress switch
        {
            null or { Steps: 0 } => "starting",
            var run => (run.Passes is { } passes ? $"{Text.Number(Math.Round(passes, 1))} passes" : Wording.Count(run.Steps, "step"))
                + (run.Feasible ? $", objective {Text.Number(run.Objective)}" : ", no feasible point yet"),
        };
    }

    /// <summary>The trials by state, as a sentence.</summary>
    public static string Tally(CampaignView campaign)
    {
        var counts = Enum.GetValues<TrialState>().Where(state => campaign.Count(state) > 0)
            .Select(state => $"{campaign.Count(state)} {Text.Name(state)}");
        return $"Trials: {string.Join(", ", counts)}{(campaign.Reused > 0 ? $"; {campaign.Reused} reused from the store" : "")}.";
    }

    public static IEnumerable<string> Describe(CampaignHeader header, bool inFull) =>
    [
        $"{header.Name}: {Text.Name(header.State)}{(header.OutOfTime ? " at its time limit" : "")}; {Counts(header)}",
        .. header.Running.Where(_ => inFull).Select(trial => Trial(trial, header.Rungs)),
        .. header.Notices.TakeLast(inFull ? 5 : 0).Select(notice => "  " + notice),
    ];
}
