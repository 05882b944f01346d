using Sfls.Algorithms.Runs;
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

    public static string Stage(int rung, int rungs) => rung == rungs - 1 ? "full run" : rungs == 2 ? "tuning" : $"rung {rung + 1}";

    public static string Trial(RunningTrial trial, int rungs) => $"  {trial.Id}  {Work(trial.Rung, rungs, trial.Progress)}";

    public static string Trial(LiveTrial trial, int rungs) =>
        $"  {(trial.Label == "" ? trial.Id : trial.Label)}: {Work(trial.Rung, rungs, trial.Latest)}";

    public static string Best(LiveTrial leader) =>
        $"best so far {Text.Rounded(leader.Latest!.Objective, digits: 5)}{(leader.Label == "" ? "" : $" at {leader.Label}")}";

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

    private static string Work(int rung, int rungs, RunSummary? run) => (rungs == 1 ? "" : $"{Stage(rung, rungs)}, ") + run switch
    {
        null or { Steps: 0 } => "starting",
        _ => (run.Passes is { } passes ? $"{Text.Rounded(passes, digits: 3)} passes" : Wording.Count(run.Steps, "step"))
            + (run.Feasible ? $", objective {Text.Rounded(run.Objective, digits: 5)}" : ", no feasible point yet")
            + (run.ProvedGap is { } gap ? $", gap {Text.Rounded(100 * gap, digits: 2)}%" : ""),
    };
}
