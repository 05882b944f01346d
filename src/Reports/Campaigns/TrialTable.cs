using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>A campaign's trials as one flat table: what <c>results</c> filters, sorts, lists and exports.</summary>
internal sealed class TrialTable
{
    private readonly CampaignView campaign;
    private readonly int[] ranks;

    public TrialTable(CampaignView campaign, IReadOnlyList<Standings> standings)
    {
        this.campaign = campaign;
        ranks = new int[campaign.Rows.Count];
        foreach ((int place, Contender contender) in standings.SelectMany(problem => problem.WinnerFirst.Index()))
        {
            Array.ForEach(contender.Seeds, seed => ranks[seed.Position] = place + 1);
        }

        Columns = [.. OutcomeColumns([.. standings.Select(campaign.Answer)]), .. SettingColumns()];
    }

    public IReadOnlyList<Column<TrialRow>> Columns { get; }

    public Column<TrialRow> Find(string name, string option) =>
        Columns.FirstOrDefault(column => column.Name == name)
        ?? throw new InputException(
            $"{option}: there is no column '{name}'. {Text.Suggest(name, Columns.Select(column => column.Name))}");

    /// <summary>Sorts within each problem, since the objectives of different problems cannot be ranked together.</summary>
    public IEnumerable<TrialRow> Select(IEnumerable<RowFilter> filters, string? sort, bool descending, int? limit)
    {
        Func<TrialRow, bool>[] tests = [.. filters.Select(filter => filter.Bind(Find(filter.Column, "--where"), campaign.Rows))];
        Func<TrialRow, object?> key = sort is null ? row => (double)row.Position : Find(sort, "--sort").Value;
        return campaign.Rows.Where(row => tests.All(test => test(row))).GroupBy(row => row.Problem)
            .SelectMany(rows => Cell.Sort(rows, key, descending).Take(limit ?? int.MaxValue));
    }

    /// <summary>The columns worth a person's screen: the outcome, the settings that vary, and those asked about.</summary>
    public Column<TrialRow>[] Brief(IEnumerable<string?> asked)
    {
        bool Varies(Column<TrialRow> column) => campaign.Rows.DistinctBy(column.Value).Skip(1).Any();
        HashSet<string?> always =
            ["id", "rank", "best", "state", "tuning_decrease", "objective", "max_violation", "feasible", .. asked];
        always.UnionWith(["fold", "held_out.objective", "held_out.max_violation", .. campaign.Design.Selection?.Over ?? []]);
        always.Add(campaign.Rows.All(row => row.Latest?.Passes is null) ? "steps" : "passes");
        HashSet<string> ifVaried = ["problem", "error", .. SolverColumns.All.Select(column => column.Name)];
        return [.. Columns.Where(column => always.Contains(column.Name) || (ifVaried.Contains(column.Name) && Varies(column)))];
    }

    private IEnumerable<Column<TrialRow>> OutcomeColumns(TrialRow?[] answers) =>
    [
        new("id", row => row.Id),
        new("problem", row => campaign.Design.Problems[row.Problem].Label),
        new("rank", row => (double)ranks[row.Position]),
        new("best", row => answers[row.Problem]?.Position == row.Position),
        .. SolverColumns.Chosen(campaign.Rows[0]).Select(column => column with { Name = Axis.ProblemPrefix + column.Name }),
        .. campaign.Design.Selection is null ? Array.Empty<Column<TrialRow>>() : [new(
            "fold", row => row.Fold > 0 ? (double)row.Fold : null)],
        .. SolverColumns.All.Where(column => campaign.Rows.Any(row => column.Value(row) is not null)),
        new("state", row => Text.Name(row.State)),
        new("status", row => row is { State: TrialState.Completed, Latest: { } run } ? Text.Name(run.Status) : null),
        .. campaign.Design.Schedule.IsTuned
            ? [new("tuning_decrease", row => Cell.Of(campaign.TuningDecrease(row)))]
            : Array.Empty<Column<TrialRow>>(),
        new("objective", row => Cell.Of(row.Latest?.Objective)),
        new("max_violation", row => Cell.Of(row.Latest?.MaxViolation)),
        new("feasible", row => row.Latest?.Feasible ?? false),
        new("lower_bound", row => Cell.Of(row.Latest?.LowerBound)),
        new("start_objective", row => Cell.Of(row.Latest?.StartObjective)),
        new("steps", row => (double)(row.Latest?.Steps ?? 0)),
        new("passes", row => Cell.Of(row.Latest?.Passes)),
        new("seconds", row => Cell.Of(row.Latest?.Seconds)),
        new("error", row => row.Error),
        .. campaign.Rows.Any(row => row.Latest?.HeldOut is not null) ? HeldOutColumns() : [],
    ];

    private static IEnumerable<Column<TrialRow>> HeldOutColumns() =>
    [
        new("held_out.objective", row => Cell.Of(row.Latest?.HeldOut?.Objective)),
        new("held_out.max_violation", row => Cell.Of(row.Latest?.HeldOut?.MaxViolation)),
        new("held_out.broken", row => row.Latest?.HeldOut?.Broken),
        new("held_out.rows", row => (double?)row.Latest?.HeldOut?.Rows),
    ];

    /// <summary>With the solver's columns, all that it takes to repeat a trial.</summary>
    private IEnumerable<Column<TrialRow>> SettingColumns()
    {
        CampaignDesign design = campaign.Design;
        Budget BudgetOf(TrialRow row) =>
            row.BudgetAt(design.Schedule, Math.Max(0, row.State == TrialState.Completed ? row.Results.Count - 1 : row.Target));
        Budget[] budgets = [.. design.Schedule.Rungs.Union(campaign.Rows.Select(BudgetOf))];
        JsonObject[] problems = [.. design.Problems.Select(problem => ProblemLabels.Flatten(problem.Spec))];
        return
        [
            .. from key in problems.SelectMany(problem => problem.Select(entry => entry.Key)).Except(design.Selection?.ProblemKeys ?? [])
               let cells = Array.ConvertAll(problems, problem => Cell.Of(problem[key]))
               select new Column<TrialRow>($"problem.{key}", row => cells[row.Problem]),
            .. BudgetKeys.Table.Settings.Where(limit => budgets.Any(budget => limit.Get(budget) is not null))
                .Select(limit => new Column<TrialRow>($"budget.{limit.Key.Name}", row => limit.Get(BudgetOf(row)))),
            new("campaign", _ => design.Name),
            new("version", _ => design.Version),
        ];
    }
}
