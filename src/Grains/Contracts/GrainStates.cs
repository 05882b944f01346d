using Sfls.Algorithms.Runs;
using Sfls.Common;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Grains.Contracts;

/// <summary>Grains' states as the Orleans dashboard shows them.</summary>
internal static class GrainStates
{
    public static Dictionary<string, string> Of(CampaignHeader header, LiveView live) => new(
    [
        new("state", Text.Name(header.State)),
        .. Enum.GetValues<TrialState>().Select(state => KeyValuePair.Create(Text.Name(state), Text.Number(header.Count(state)))),
        .. live.Leader is { } best ? [new("best so far", $"{best.Id}: {Describe(best.Latest)}")] : Array.Empty<KeyValuePair<string,
            string>>(),
        .. live.Running.Select(trial => KeyValuePair.Create($"trial {trial.Id}", $"{trial.Label}: {Describe(trial.Latest)}")),
    ]);

    public static string Describe(RunSummary? run) => run is null
        ? "loading"
        : $"{Text.Number(run.Steps)} steps, objective {Text.Number(run.Objective)}, {(run.Feasible ? "feasible" : "not feasible")}";
}
