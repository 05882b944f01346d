using Sfls.Algorithms;
using Sfls.Algorithms.Inventory;
using Sfls.Grains.Search;

namespace Sfls.Commands.Results;

internal static class InventoryPolicy
{
    /// <summary>The greedy policy of an inventory trial. Other kinds are not parsed, as this program may not know them.</summary>
    public static PolicyReport? Of(CampaignView campaign, TrialRow row, RunResult run, ProblemKinds kinds) =>
        campaign.Design.Problems[row.Problem].Spec is var spec && Json.Text(spec["kind"]) == InventoryKind.Kind.Name
            ? GreedyPolicy.Report(kinds.Parse(spec), run)
            : null;
}
