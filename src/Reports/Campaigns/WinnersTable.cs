using System.Text.Json.Nodes;
using Sfls.Algorithms.Kinds;
using Sfls.Common;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>
/// A line for each problem, by its index, with its answer. Where the problems differ in a limit, that is their trade-off.
/// </summary>
internal sealed class WinnersTable
{
    private readonly IReadOnlyList<Standings> standings;
    private readonly TrialRow?[] answers;
    private readonly JsonObject[] settings;
    private readonly string[] differing;

    public WinnersTable(CampaignView campaign, IReadOnlyList<Standings> standings)
    {
        this.standings = standings;
        answers = [.. standings.Select(campaign.Answer)];
        settings = [.. campaign.Design.Problems.Select(problem => ProblemLabels.Flatten(problem.Spec))];
        differing = [.. ProblemLabels.Differing(settings).Except(campaign.Design.Selection?.ProblemKeys ?? []).OrderBy(IsLimit)];
    }

    /// <summary>Whether the problems are of one kind on the same data, and differ in a limit.</summary>
    public bool IsTradeOff => Array.Exists(differing, IsLimit)
        && !Array.Exists(differing, key => key == "kind" || key.StartsWith(ProblemSpec.HashesKey, StringComparison.Ordinal));

    /// <summary>The keys in which the problems differ, with the limits last.</summary>
    public Column<int>[] Keys => Array.ConvertAll(differing, key => new Column<int>(key, i => Cell.Of(settings[i][key])));

    /// <summary>What tells a problem from the others, apart from its limits.</summary>
    public string Family(int problem) => string.Join(
        ", ", differing.Where(key => !IsLimit(key) && settings[problem][key] is not null)
            .Select(key => $"{key}={Json.Text(settings[problem][key])}"));

    /// <summary>The problems, sorted by those keys.</summary>
    public IEnumerable<int> Sorted => Keys.AsEnumerable().Reverse()
        .Aggregate(Enumerable.Range(0, standings.Count), (order, key) => Cell.Sort(order, key.Value, descending: false));

    public Column<int>[] Outcome()
    {
        IEnumerable<int> all = Enumerable.Range(0, standings.Count);
        Validation? ValidationOf(int i) =>
            standings[i].Ranking.FirstOrDefault(contender => contender.Seeds[0].Configuration == answers[i]?.Configuration)?.Validation;
        Column<int> winner = new("winner", i =>
            answers[i] is { } row ? SolverColumns.Describe(SolverColumns.Distinguishing(standings[i]), row)
            : standings[i].Decided ? "none" : "undecided");
        Column<int>[] folds =
        [
            new("folds' objective", i => Cell.Of(ValidationOf(i)?.Objective)),
            new("folds' violation", i => Cell.Of(ValidationOf(i)?.Pooled.MaxViolation)),
        ];
        return
        [
            .. all.All(i => standings[i].Ranking.Count == 1 && answers[i] is not null) ? Array.Empty<Column<int>>() : [winner],
            .. standings[0].HasFolds ? folds : [],
            .. HeldOutText.Columns(all, i => answers[i]?.Latest),
            new("trial", i => answers[i]?.Id),
            .. all.Any(i => Note(i) is not null) ? [new("note", Note)] : Array.Empty<Column<int>>(),
        ];
    }

    private static bool IsLimit(string key) => Selection.LimitKeys.Contains(key.Split('.')[0]);

    private string? Note(int i) => answers[i] switch
    {
        null => standings[i].Decided ? Leaderboard.Reason(standings[i].Finalists is [.., var last] ? last : standings[i].Ranking[0]) : null,
        _ when !standings[i].Decided => "best so far",
        var row => row.Latest?.HeldOut?.Broken is null ? null : Leaderboard.BrokenNote,
    };
}
