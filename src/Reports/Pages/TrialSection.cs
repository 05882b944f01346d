using System.Globalization;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Charts;
using Sfls.Reports.Markup;
using Sfls.Reports.Runs;
using Sfls.Reports.Tables;
using Sfls.Storage.Formats;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Pages;

/// <summary>One trial in detail: its path, level, bounds, multipliers, constraints, checkpoints and errors.</summary>
internal static class TrialSection
{
    private const int RowsShown = 30;

    /// <summary>A report holds a model of up to this many weights.</summary>
    private const int MostWeightsEmbedded = 20_000;

    public static async Task<string> RenderPageAsync(
        CampaignView campaign, TrialRow row, ResultSource results, PageRequest request, TrialModels? models, LiveView? live)
    {
        bool open = row.State is TrialState.Running or TrialState.Pending;
        Html tools = Html.Join(
            PageRequest.Link((request with { Problem = row.Problem + 1 }).Url, "Back to the campaign"),
                open ? request.SkipButton(row.Id) : Html.None);
        IEnumerable<Html> curve =
            (live?.Running ?? []).Where(trial => trial.Id == row.Id && trial.Trace is not []).Select(TimeCharts.Running);
        Html body = Html.Of($"""
            <h1>A trial of {campaign.Name}</h1>
            <div class="tools">{(request.Live ? tools : Html.None)}</div>
            <div class="figures">{curve}</div>
            {await DrawAsync(campaign, row, results, request, models)}
            """);
        return Layout.Document($"{row.Id} · {campaign.Name}", body, request.Live, changing: open);
    }

    public static async Task<Html> DrawAsync(
        CampaignView campaign, TrialRow row, ResultSource results, PageRequest request, TrialModels? models)
    {
        Schedule schedule = campaign.Design.Schedule;
        StoredResult? stored = row.Results.Count == 0 ? null : await results(row.Id, row.ResultBudget(schedule, row.Results.Count - 1));
        JsonObject spec = campaign.Design.SpecOf(row);
        Html facts = HtmlTables.Facts(
            ("trial", $"{row.Id}, {Text.Name(row.State)}"),
            ("solver", Pairs(SolverKeys.Write(row.Settings))),
            ("problem", Pairs(spec.Where(entry => entry.Key != ProblemSpec.HashesKey))),
            ("SHA-256", spec[ProblemSpec.HashesKey] is JsonObject hashes ? Pairs(hashes) : null),
            ("finished", stored is null ? null : string.Create(
                CultureInfo.InvariantCulture, $"{stored.Finished.UtcDateTime:u} on {stored.Silo}, by sfls {stored.Version}")),
            ("platform", stored?.Platform));
        Html model = models?.HasModel(campaign, row, stored) != true ? Html.None
            : request.Live ? PageRequest.Link(request.ForTrial("model.json", row.Id), "Download the model")
            : stored!.Run.Point.Length > MostWeightsEmbedded ? Html.Of($"'sfls results NAME --trial {row.Id} --out DIR' saves the model.")
            : PageRequest.Download("model.json", await models.ModelAsync(campaign, row), "Download the model");
        IEnumerable<string> errors = CampaignText.Errors(row).TakeLast(RowsShown);
        return Html.Of($"""
            {facts}
            <p>{model}</p>
            {(stored is null ? HtmlTables.Remark("Its whole path is drawn once it has finished a run.") : Run(spec, stored.Run))}
            {(row.Results is [.., { HeldOut: { } score }] ? HeldOut(score) : Html.None)}
            <h3>Checkpoints</h3>
            {Checkpoints(row, schedule)}
            {(stored is null ? Html.None
                : HtmlTables.Remark($"Checkpoints saved: {stored.Checkpoints}, the last of {stored.CheckpointBytes:N0} B."))}
            <h3>Errors</h3>
            {(row.Errors.Count == 0 ? HtmlTables.Remark("None.") : Html.Join(errors.Select(HtmlTables.Warning)))}
            """);
    }

    private static string Pairs(IEnumerable<KeyValuePair<string, JsonNode?>> settings) =>
        string.Join(", ", settings.Select(entry => $"{entry.Key}={Json.Text(entry.Value)}"));

    private static Html HeldOut(HeldOutScore score) => Html.Of($"""
        <h3>Held-out rows</h3>
        <p>{HeldOutText.Describe(score)} All the other figures are of the training rows.</p>
        """);

    private static Html Answer(JsonObject spec, RunResult run)
    {
        if (!run.Feasible || new ProblemKinds().TryFind(Json.Text(spec["kind"]))?.Plot?.Invoke(spec, run.Point) is not { } plot)
        {
            return Html.None;
        }

        Curve[] curves =
        [
            .. plot.Lines.Select((line, i) => new Curve(line.Name, Pen.All[i], line.Points.Select(at => new ChartPoint(at.X, at.Y)))),
        ];
        Chart chart = new(plot.XTitle, plot.YTitle, curves) { ZeroLine = true };
        return Html.Of($"""<div class="figures">{chart.Figure(plot.Caption, legend: true)}</div>""");
    }

    private static Html Run(JsonObject spec, RunResult run)
    {
        var sentences = ResultText.Outcome(run).Concat(run.Notes).Select(line => Html.Of($"<p>{line}</p>"));
        Column<ConstraintValue>[] columns =
        [
            new("constraint", constraint => constraint.Name),
            new("value", constraint => Cell.Of(constraint.Value)),
            new("limit", constraint => Cell.Of(constraint.Limit)),
            new("slack", constraint => Cell.Of(constraint.Limit - constraint.Value)),
            new("multiplier", constraint => Cell.Of(constraint.Multiplier)),
            new("check", constraint => constraint.Violation <= RunResult.Tolerance ? "holds" : "VIOLATED"),
        ];
        ConstraintValue[] tightest = [.. run.Constraints.OrderBy(constraint => constraint.Limit - constraint.Value).Take(RowsShown)];
        return Html.Of($"""
            {sentences}
            {Answer(spec, run)}
            {PathCharts.Progress([("iterates", run)], PathCharts.Workings(run))}
            <h3>Constraints</h3>
            {HtmlTables.Draw([.. columns.Where(column => tightest.Any(row => column.Value(row) is not null))], tightest)}
            {HtmlTables.Shortened(RowsShown, run.Constraints.Count, "constraints, tightest first")}
            """);
    }

    private static Html Checkpoints(TrialRow row, Schedule schedule)
    {
        List<(string At, RunSummary Run)> saves =
            [.. row.Results.Select((run, rung) => ($"end of {Verdict.Describe(row.BudgetAt(schedule, rung))}", run))];
        if (row.State != TrialState.Completed && row.Progress is { } progress)
        {
            saves.Add(("latest", progress));
        }

        Column<(string At, RunSummary Run)>[] columns =
        [
            new("saved at", save => save.At),
            new("steps", save => (double)save.Run.Steps),
            new("seconds", save => Math.Round(save.Run.Seconds, 3)),
            new("objective", save => Cell.Of(save.Run.Objective)),
            new("violation", save => Cell.Of(save.Run.MaxViolation)),
            new("feasible", save => save.Run.Feasible ? "yes" : "NO"),
        ];
        return saves is [] ? HtmlTables.Remark("None yet.") : HtmlTables.Draw(columns, saves);
    }
}
