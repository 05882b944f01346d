using Sfls.Algorithms;
using Sfls.Algorithms.Data;
using Sfls.Grains.Campaigns;
using Sfls.Grains.Search;

namespace Sfls.Commands.Campaigns;

/// <summary>A campaign's progress in words.</summary>
internal static class StatusText
{
    public const string NobodyWorks =
        "no silo is running to carry it on. Start 'sfls silo' on this store, or run 'sfls sweep' on the campaign's file.";

    public static string Counts(CampaignHeader header) => string.Join(", ",
    [
        $"{Wording.Whole(header.Count(TrialState.Completed))} of {Wording.Count(header.Total, "trial")} completed",
        .. new[] { TrialState.Running, TrialState.Failed }.Where(state => header.Count(state) > 0)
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
}
