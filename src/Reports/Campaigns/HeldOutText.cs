using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Common;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>Held-out scores in sentences and columns, so that none is taken for a training row's.</summary>
internal static class HeldOutText
{
    public static string Describe(HeldOutScore score) =>
        $"On {Wording.Count(score.Rows, "held-out row")}, the objective is {Text.Number(score.Objective)} and {Limits(score)}.";

    public static string Limits(HeldOutScore score) => $"the worst violation is {Text.Number(score.MaxViolation)}" + score switch
    {
        { Broken: { } name } => $": {name} is BROKEN, beyond its 95% interval",
        { MaxViolation: > RunResult.Tolerance } => ", which is within its 95% interval",
        _ => "",
    };

    /// <summary>Such as "5 folds" or "a holdout of 0.2".</summary>
    public static string Describe(Selection selection) =>
        selection.Holdout is { } share ? $"a holdout of {Text.Number(share)}" : $"{selection.Folds} folds";

    /// <summary>A trial's problem, with its competing keys and its fold.</summary>
    public static string Label(CampaignDesign design, TrialRow row) => string.Join(", ", new[]
    {
        design.Problems[row.Problem].Label,
        SolverColumns.Describe(SolverColumns.Chosen(row), row),
        row.IsRefit ? "fitted again on all the rows"
            : row.Fold == 0 ? ""
            : design.Selection!.Holdout is null ? $"fold {row.Fold} of {design.Selection.Folds}"
            : $"less {Describe(design.Selection)}",
    }.Where(part => part != ""));

    /// <summary>A run's objective and violation. Where any of the runs has held-out rows, each column says whose it is.</summary>
    public static Column<T>[] Columns<T>(IEnumerable<T> items, Func<T, RunSummary?> run)
    {
        bool holdsOut = items.Any(item => run(item)?.HeldOut is not null);
        Column<T>[] all =
        [
            new(holdsOut ? "train objective" : "objective", item => Cell.Of(run(item)?.Objective)),
            new(holdsOut ? "train violation" : "violation", item => Cell.Of(run(item)?.MaxViolation)),
            new("held-out objective", item => Cell.Of(run(item)?.HeldOut?.Objective)),
            new("held-out violation", item => Cell.Of(run(item)?.HeldOut?.MaxViolation)),
        ];
        return holdsOut ? all : all[..2];
    }
}
