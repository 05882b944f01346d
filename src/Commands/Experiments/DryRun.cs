using Sfls.Algorithms.Kinds;
using Sfls.Commands.Shared;
using Sfls.Reports.Campaigns;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;

namespace Sfls.Commands.Experiments;

/// <summary><c>sweep --dry-run</c>. It refuses what the sweep would refuse, and writes nothing.</summary>
internal static class DryRun
{
    /// <param name="plan">The campaign.</param>
    /// <param name="inputs">Its data, with the cache that planning filled.</param>
    /// <param name="reader">The store.</param>
    /// <param name="workers">How many trials would run at once.</param>
    /// <param name="json">Whether scripts will read it.</param>
    /// <param name="context">Where to print.</param>
    public static async Task PrintAsync(
        CampaignPlan plan, ProblemInputs inputs, CampaignReader reader, int workers, bool json, CommandContext context)
    {
        if (await reader.FindAsync(plan.Name) is { } stored)
        {
            Resubmission.Check(stored.Design, stored.Rows, plan, context.Kinds);
            plan = plan with { Design = stored.Design, Trials = stored.Rows };
        }

        WorkEstimate work = new(plan, spec => spec.Build(inputs), (id, budget) => reader.HasResultAsync(id, budget).Result, workers);
        if (json)
        {
            context.WriteJson(writer => PlanReport.WriteFields(writer, plan, work));
        }
        else
        {
            context.Print(PlanReport.Lines(plan, work, workers));
        }
    }
}
