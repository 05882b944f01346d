using Sfls.Common;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>A campaign's best result in a few words.</summary>
internal static class BestText
{
    public static string Of(CampaignView campaign)
    {
        IReadOnlyList<Standings> standings = campaign.Rank();
        double[] objectives = [.. standings.Select(problem => Leader(problem)?.Latest?.Objective).OfType<double>()];
        string soFar = standings.All(problem => problem.Decided) ? "" : " so far";
        if (objectives is [])
        {
            return $"nothing feasible{soFar}";
        }

        if (standings.Count > 1)
        {
            return $"{Short(objectives.Min())} to {Short(objectives.Max())}{soFar}, over {Wording.Count(standings.Count, "problem")}";
        }

        string label = new TrialLabels(campaign).Of(Leader(standings[0])!);
        return $"{Short(objectives[0])}{soFar}{(label == "" ? "" : $" at {label}")}";
    }

    public static TrialRow? Leader(Standings standings) => standings.Best ?? (standings.Decided ? null : standings.Leader());

    private static string Short(double objective) => Text.Rounded(objective, digits: 5);
}
