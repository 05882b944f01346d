using Sfls.Commands.Shared;
using Sfls.Reports.Campaigns;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Commands.Results;

/// <summary>
/// Prints a campaign's outcome, for <c>sweep</c> and <c>results</c>: a leaderboard for each problem, or one JSON document.
/// </summary>
internal static class CampaignOutput
{
    /// <summary>Gives the exit status of a sweep that ended so.</summary>
    public static async Task<int> PrintAsync(CampaignView campaign, CampaignReader reader, bool json, CommandContext context)
    {
        var standings = campaign.Rank();
        if (json)
        {
            context.WriteJson(writer => CampaignJson.WriteFields(writer, campaign, standings, campaign.Rows));
        }
        else
        {
            context.Print(await CampaignText.LinesAsync(campaign, standings, reader, context.Kinds));
        }

        context.Note(CampaignText.Advice(campaign, standings));
        return StatusOf(campaign, standings);
    }

    public static int StatusOf(CampaignView campaign, IReadOnlyList<Standings> standings)
    {
        bool HasFeasiblePoint(Standings problem) => campaign.OutOfTime || problem.HasFolds
            ? campaign.Answer(problem) is not null
            : problem.Ranking.Any(contender => contender.Seeds.Any(row => row is { State: not TrialState.Skipped, Latest.Feasible: true }));
        return campaign.Count(TrialState.Failed) > 0 ? ExitStatus.Failed
            : (campaign.State == CampaignState.Completed || campaign.OutOfTime)
                && !standings.All(HasFeasiblePoint) ? ExitStatus.NoFeasiblePoint
            : ExitStatus.Done;
    }
}
