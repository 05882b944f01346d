using Sfls.Algorithms;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

internal enum CampaignState { Running, Paused, Completed, Cancelled }

/// <summary>A campaign as the store has it now. Every table, export and page is made from one of these.</summary>
/// <param name="Design">What was submitted.</param>
/// <param name="State">Whether it is still at work.</param>
/// <param name="Rows">In the order of the plan, so that a row's position is its index.</param>
internal sealed record CampaignView(CampaignDesign Design, CampaignState State, IReadOnlyList<TrialRow> Rows)
{
    public string Name => Design.Name;

    /// <summary>The points so far, where the sampler learns.</summary>
    public IReadOnlyList<Proposal> Proposals { get; init; } = [];

    /// <summary>Whether it is paused because its time limit passed.</summary>
    public bool OutOfTime { get; init; }

    /// <summary>Whether it was ended before it had finished, so that the best so far is its answer.</summary>
    public bool IsCutShort => OutOfTime || State == CampaignState.Cancelled;

    public int Reused => Rows.Count(row => row.Reused && row.State == TrialState.Completed);

    public int Count(TrialState state) => Rows.Count(row => row.State == state);

    /// <summary>A row's decrease in the last short run that it finished, or null if that may not score.</summary>
    public double? TuningDecrease(TrialRow row) =>
        Math.Min(row.Results.Count, Design.Schedule.FullRung) is > 0 and var finished ? row.Decrease(finished - 1) : null;

    /// <summary>The trial that a problem's user should take: its winner or, if the campaign was cut short, the best so far.</summary>
    public TrialRow? Answer(Standings standings) => standings.Best ?? (IsCutShort && !standings.Decided ? standings.Leader() : null);

    /// <summary>
    /// The trials whose weights nobody is waiting for: all but the first configuration of each problem that is decided or cancelled.
    /// </summary>
    public IEnumerable<TrialRow> Losers()
    {
        IReadOnlyList<Standings> standings = Rank();
        TrialRow[] kept = [.. standings.Select(problem => Answer(problem) ?? problem.Ranking[0].Seeds[0])];
        return Rows.Where(row => (standings[row.Problem].Decided || State == CampaignState.Cancelled)
            && (row.Configuration, row.IsRefit) != (kept[row.Problem].Configuration, kept[row.Problem].IsRefit));
    }

    /// <summary>The row with this id, or with the only id that starts so.</summary>
    public TrialRow Find(string id) =>
        Rows.Where(row => id.Length > 0 && row.Id.StartsWith(id, StringComparison.OrdinalIgnoreCase)).Take(2).ToArray() switch
        {
            [var row] => row,
            [] => throw new InputException($"The campaign '{Name}' has no trial '{id}'. 'sfls results' lists its trials."),
            _ => throw new InputException($"More than one trial's id starts with '{id}'. Give more of it."),
        };

    /// <summary>The ranking and winner of each problem, in the order of the problems.</summary>
    public IReadOnlyList<Standings> Rank()
    {
        var byProblem = Rows.ToLookup(row => row.Problem);
        return [.. Design.Problems.Select((_, problem) => Design.Rank(problem, byProblem[problem]))];
    }
}
