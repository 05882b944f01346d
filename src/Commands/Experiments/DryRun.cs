using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Runs;
using Sfls.Commands.Shared;
using Sfls.Reports.Campaigns;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;

namespace Sfls.Commands.Experiments;

/// <summary><c>sweep --dry-run</c>. It refuses what the sweep would refuse, and writes nothing.</summary>
internal static class DryRun
{
    /// <summary>The campaign as it would be once the plan was submitted.</summary>
    public static async Task<CampaignPlan> AsStoredAsync(CampaignPlan plan, CampaignReader reader, bool grows, ProblemKinds kinds)
    {
        if (await reader.FindAsync(plan.Name) is not { } stored)
        {
            return plan;
        }

        Resubmission again = new(stored.Design, stored.Rows, plan, kinds);
        if (grows)
        {
            CampaignPlan grown = again.Grow(stored.Proposals);
            return grown with { Design = grown.Design.WithBudget(stored.Design.Schedule.Rungs[^1]) };
        }

        again.Check();
        ProblemSpec[] problems = [.. stored.Design.Problems.Select(problem => kinds.Parse(problem.Spec))];
        return stored.Proposals.Count == 0
            ? new(stored.Design, problems, stored.Rows, [])
            : CampaignPlan.Create(stored.Design, problems, kinds, new(stored.Rows, stored.Proposals));
    }

    /// <param name="plan">The campaign.</param>
    /// <param name="inputs">Its data, with the cache that planning filled.</param>
    /// <param name="reader">The store.</param>
    /// <param name="workers">How many trials would run at once.</param>
    /// <param name="json">Whether scripts will read it.</param>
    /// <param name="context">Where to print.</param>
    public static async Task PrintAsync(
        CampaignPlan plan, ProblemInputs inputs, CampaignReader reader, int workers, bool json, CommandContext context)
    {
        WorkEstimate work =
            new(plan, spec => RunMemory.Check(spec.Build(inputs)), (id, budget) => reader.HasResultAsync(id, budget).Result, workers);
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
