using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods;
using Sfls.Common;
using Sfls.Storage.Formats;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Storage.Campaigns;

/// <summary>One trial of a campaign, with what the store holds of it: its result, its checkpoint and its data.</summary>
internal sealed record StoredTrial(CampaignReader Reader, CampaignView Campaign, TrialRow Row)
{
    public bool HasResult => Row.Results.Count > 0;

    /// <summary>The budget of the last run that it finished.</summary>
    public Budget Budget => Row.ResultBudget(Campaign.Design.Schedule, Row.Results.Count - 1);

    /// <summary>The trial with this id or, for "best" and for no id, the answer of a campaign of one problem.</summary>
    public static StoredTrial Find(CampaignReader reader, CampaignView campaign, string? id) => new(
        reader,
        campaign,
        id is not (null or "best") ? campaign.Find(id) : campaign.Rank() switch
        {
            [var only] when campaign.Answer(only) is { } best => best,
            [_] => throw new InputException($"'{campaign.Name}' has no winner. Name a trial with --trial ID."),
            _ => throw new InputException($"'{campaign.Name}' has a winner for each of its problems. Name one with --trial ID."),
        });

    public ProblemSpec Spec(ProblemKinds kinds) => kinds.Parse(Campaign.Design.SpecOf(Row));

    /// <summary>Null for a host program's own kind, whose results can be shown all the same.</summary>
    public ProblemSpec? KnownSpec(ProblemKinds kinds) =>
        kinds.TryFind(Campaign.Design.Problems[Row.Problem].Kind) is null ? null : Spec(kinds);

    /// <summary>From the store's own copy of the data, so the user's files may since have moved or changed.</summary>
    public Problem Build(ProblemKinds kinds) => Spec(kinds).Build(new(Reader.Data, cache: null));

    public async Task<StoredResult> ResultAsync() => !HasResult
        ? throw new InputException($"Trial {Row.Id} has no result: it is {Text.Name(Row.State)}. {Row.Error}".TrimEnd())
        : await Reader.ResultAsync(Row.Id, Budget) ?? throw new StoreException($"The store has lost the result of trial {Row.Id}.");

    /// <summary>An unfinished run as of its checkpoint, or null if that adds nothing to the last result.</summary>
    public async Task<RunResult?> UnfinishedAsync(ProblemKinds kinds)
    {
        if (Row.State is TrialState.Completed or TrialState.Failed || Row.Progress is null || KnownSpec(kinds) is null
            || await Reader.CheckpointAsync(Row.Id) is not { } saved)
        {
            return null;
        }

        Problem problem = Build(kinds);
        Budget budget = Row.BudgetAt(Campaign.Design.Schedule, Row.Target);

        // The checkpoint is shared, and another campaign may have taken it beyond this one's budget.
        var solver = Solvers.Restore(problem, Row.Settings.For(problem.Traits, budget), saved.Open(), saved.Length);
        return solver.Fits(budget)
            ? solver.Finish() with { Notes = ["The run is unfinished: this is its best checked answer as of its last checkpoint."] }
            : null;
    }
}
