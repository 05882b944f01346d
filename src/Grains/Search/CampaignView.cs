namespace Sfls.Grains.Search;

internal enum CampaignState { Running, Paused, Completed, Cancelled }

/// <summary>A campaign as the store has it now. Every table, export and page is made from one of these.</summary>
/// <param name="Design">What was submitted.</param>
/// <param name="State">Whether it is still at work.</param>
/// <param name="Rows">In the order of the plan, so that a row's position is its index.</param>
internal sealed record CampaignView(CampaignDesign Design, CampaignState State, IReadOnlyList<TrialRow> Rows)
{
    public string Name => Design.Name;

    public int Reused => Rows.Count(row => row.Reused && row.State == TrialState.Completed);

    public int Count(TrialState state) => Rows.Count(row => row.State == state);

    /// <summary>The ranking and winner of each problem, in the order of the problems.</summary>
    public IReadOnlyList<Standings> Rank()
    {
        var byProblem = Rows.ToLookup(row => row.Problem);
        return [.. Design.Problems.Select((_, problem) => TuningPolicy.Rank(Design.Schedule, byProblem[problem]))];
    }
}
