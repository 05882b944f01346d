using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using nietras.SeparatedValues;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Tables;
using Sfls.StagedHost;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Commands;

[Collection(nameof(SweptStore))]
public sealed class ResultsTests(SweptStore store)
{
    private JsonArray Trials => store.Swept["trials"].AsArray();

    private static List<Dictionary<string, string>> ReadCsv(string text)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromText(text.TrimStart('\uFEFF'));
        List<Dictionary<string, string>> rows = [];
        foreach (SepReader.Row row in reader)
        {
            rows.Add(reader.Header.ColNames.Zip(row[..].ToStringsArray()).ToDictionary());
        }

        return rows;
    }

    private static JsonNode[] ReadLines(string text) => [.. text.TrimEnd('\n').Split('\n').Select(line => JsonNode.Parse(line))];

    [Fact]
    public async Task Every_view_and_export_names_the_same_winners()
    {
        string text = (await store.ResultsAsync()).Expect(0).Out, report = store.Bench.Folder.PathOf("same.html");
        (await store.Bench.RunAsync("report", SweptStore.Name, "--out", report)).Expect(0);

        Assert.Equal(2, store.Best.OfType<string>().Distinct().Count());
        Assert.Equal(store.Swept.ToJsonString(), (await store.ResultsAsync("--json")).Json.ToJsonString());
        Assert.Equal(store.Best, ReadCsv((await store.ResultsAsync("--csv")).Out)
            .Where(row => row["best"] == "true").Select(row => row["id"]));
        Assert.Equal(store.Best, ReadLines((await store.ResultsAsync("--jsonl")).Out)
            .Where(row => (bool)row["best"]).Select(row => (string)row["id"]));
        Assert.All(store.Best, id => Assert.All([text, File.ReadAllText(report)], view => Assert.Contains(id, view)));
    }

    [Fact]
    public async Task More_workers_on_a_fresh_store_give_the_same_trials_and_winners()
    {
        using Workbench other = new();
        Assert.Equal(store.Swept.ToJsonString(), (await other.RunAsync("sweep", store.File, "--json", "--workers", "5"))
            .Expect(0).Json.ToJsonString());
    }

    [Fact]
    public async Task The_csv_keeps_every_bit_records_the_data_and_holds_no_formula()
    {
        string text = (await store.ResultsAsync("--csv")).Out;
        var rows = ReadCsv(text);
        string hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(store.Bench.Folder.PathOf(SweptStore.DataName))));

        Assert.Equal('\uFEFF', text[0]);
        Assert.Equal(Trials.Select(trial => (double)trial["objective"]),
            rows.Select(row => double.Parse(row["objective"], CultureInfo.InvariantCulture)));
        Assert.All(rows, row => Assert.Equal(("'" + SweptStore.Name, "'" + SweptStore.DataName, hash),
            (row["campaign"], row["problem.data"], row["problem.sha256.data"])));
        Assert.Contains(rows, row => row["max_violation"].StartsWith('-'));
    }

    [Theory]
    [InlineData("=A1", "'=A1")]
    [InlineData("\t+A1", "\"'\t+A1\"")]
    [InlineData("-A1", "'-A1")]
    [InlineData("a;=A1", "\"a;=A1\"")]
    [InlineData("a\n\"b\"", "\"a\n\"\"b\"\"\"")]
    public void Text_stays_one_inert_cell(string text, string cell)
    {
        using StringWriter csv = new();
        Export.Csv(csv, [new Column<string>(text, value => value)], [text]);
        Assert.Equal($"{cell}\n{cell}\n", csv.ToString());
    }

    [Fact]
    public async Task Trials_are_filtered_and_sorted_within_each_problem()
    {
        var expected = Trials.Where(trial => (double)trial["solver"]["tau"] < 1 && (double)trial["solver"]["seed"] != 2)
            .GroupBy(trial => (double)trial["problem"]["kappa"])
            .SelectMany(trials => trials.OrderByDescending(trial => (double)trial["objective"]).Take(3))
            .Select(trial => (string)trial["id"]).ToList();
        string[] query =
            ["--where", "tau<1", "--where", "seed != 2", "--where", "state~COMP", "--sort", "objective", "--desc", "--limit", "3"];

        Assert.Equal(6, expected.Count);
        Assert.Equal(expected, (await store.ResultsAsync([.. query, "--json"])).Json["trials"].AsArray()
            .Select(trial => (string)trial["id"]));
        Assert.Equal(expected, (await store.ResultsAsync(query)).Out.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(' ')[0]));
    }

    [Theory]
    [InlineData("--sort objetive", "Did you mean 'objective'?")]
    [InlineData("--where tau", "is not a condition")]
    [InlineData("--where tau=0,05", "takes a number")]
    [InlineData("--where feasible=yes", "true or false")]
    [InlineData("--where state>1", "holds no numbers")]
    [InlineData("--csv --json", "not both")]
    [InlineData("--paths", "needs --csv or --jsonl")]
    [InlineData("--trial t", "More than one trial")]
    [InlineData("--trial x", "has no trial 'x'")]
    [InlineData("--trial best", "a winner for each of its problems")]
    public async Task A_bad_request_is_refused(string args, string message) =>
        Assert.Contains(message, (await store.ResultsAsync(args.Split(' '))).Expect(2).Error);

    [Fact]
    public async Task A_trial_is_what_solve_gives_for_its_recorded_settings_and_its_path_is_exported()
    {
        JsonNode trial = (await store.ResultsAsync("--trial", store.Best[1][..9], "--json")).Expect(0).Json;
        JsonObject problem = trial["problem"].DeepClone().AsObject();
        problem.Remove("sha256");
        string file = store.Bench.Folder.Write(
            "again.json", Section.Of(("problem", problem), ("solver", trial["solver"].DeepClone()),
                ("budget", trial["budget"].DeepClone())).ToJsonString());
        JsonNode solved = (await SflsProcess.RunInProcessAsync(["solve", file, "--json"])).Expect(0).Json;
        JsonNode[] path = ReadLines((await store.ResultsAsync("--trial", store.Best[1], "--jsonl", "--paths")).Out);

        Assert.All(["x", "path", "objective", "steps"], field =>
            Assert.Equal(solved[field].ToJsonString(), trial[field].ToJsonString()));
        Assert.Equal(solved["path"].AsArray()
            .Select(point => (double?)point["objective"]), path.Select(point => (double?)point["objective"]));
    }

    [Fact]
    public async Task Any_trial_saves_as_a_model_that_predicts()
    {
        string folder = store.Bench.Folder.PathOf("model"), loser = Trials.Select(trial => (string)trial["id"])
            .Except(store.Best).First();
        (await store.ResultsAsync("--trial", loser, "--out", folder)).Expect(0);
        Outcome predicted = await SflsProcess.RunInProcessAsync(
            ["predict", Path.Combine(folder, "model.json"), store.Bench.Folder.PathOf(SweptStore.DataName)]);
        Assert.Equal(200, predicted.Expect(0).Out.TrimEnd().Split('\n').Length);
    }

    [Fact]
    public async Task Rerun_confirms_a_trial_and_would_notice_one_bit()
    {
        Assert.True((bool)(await store.Bench.RunAsync("rerun", SweptStore.Name, "--trial", store.Best[0], "--json"))
            .Expect(0).Json["matches"]);

        RunResult run = Optimiser.Solve(SmallProblems.Inventory(), new() { Inner = 10 }, new() { Steps = 30 });
        Assert.Equal(["x is not the same"],
            RerunReport.Differences(run, run with { Point = [Math.BitIncrement(run.X[0]), .. run.X.Skip(1)] }));
        Assert.Equal(["path is not the same"], RerunReport.Differences(run, run with { Path = [.. run.Path.Skip(1)] }));
    }

    [Fact]
    public async Task A_trial_that_ran_for_seconds_reruns_by_its_steps_and_shows_without_its_kind()
    {
        using Workbench bench = new();
        (await bench.RunAsync("sweep",
            bench.Folder.Write("timed.yaml", "problem: {kind: staged}\nsolver: {inner: 5000}\nbudget: {seconds: 0.05}"))).Expect(0);

        Assert.Contains("matches", (await bench.RunAsync("rerun", "timed")).Expect(0).Out);
        Outcome stock = await SflsProcess.RunInProcessAsync(
            ["results", "timed", "--trial", "best", "--json", "--store", bench.Folder.PathOf("store")]);
        Assert.Single(stock.Expect(0).Json["x"].AsArray());
    }

    [Fact]
    public async Task A_sweep_with_no_feasible_point_has_no_winner_and_names_what_is_violated()
    {
        using Workbench bench = new();
        bench.Folder.Write("rows", "1 1:1\n2 1:1\n3 1:1\n");
        string file = bench.Folder.Write(
            "tight.yaml", "problem: {kind: neyman-pearson, data: rows, limits: 0.1}\ngrid: {tau: [0.1, 1]}\nbudget: {steps: 300}");

        Assert.Matches("(?s)No winner.*VIOLATED by", (await bench.RunAsync("sweep", file)).Expect(3).Out);
        Assert.Null(Assert.Single((await bench.RunAsync("results", "tight", "--json")).Expect(0).Json["best"].AsArray()));
    }

    [Fact]
    public async Task An_interrupted_trial_is_shown_as_of_its_checkpoint()
    {
        using Workbench bench = new();
        using CancellationTokenSource interrupt = new();
        bench.Stage.Raise(Stage.Hold);
        Task<Outcome> sweep = bench.RunAsync(interrupt.Token, "sweep", bench.Experiment("held", "tau: [1]"));
        await bench.UntilSavedAsync("held", running: 1);
        await interrupt.CancelAsync();
        (await sweep).Expect(130);

        JsonNode trial = (await bench.RunAsync("results", "held", "--trial", "t", "--json")).Expect(0).Json;
        Assert.Equal(Assert.Single(await bench.SavedStepsAsync("held")), (long)trial["steps"]);
        Assert.Contains("unfinished", (string)trial["notes"][0]);
    }

    [Fact]
    public async Task A_dry_run_counts_the_work_and_what_the_store_has_and_stores_nothing()
    {
        using Workbench empty = new();
        JsonNode fresh = (await empty.RunAsync("sweep", store.File, "--dry-run", "--json")).Expect(0).Json;
        JsonNode again = (await store.Bench.RunAsync("sweep", store.File, "--dry-run", "--json")).Expect(0).Json;

        Assert.False(Directory.Exists(empty.Folder.PathOf("store")));
        Assert.Equal(Trials.Select(trial => (string)trial["id"]), fresh["trials"].AsArray().Select(trial => (string)trial["id"]));
        Assert.Equal((0, Trials.Sum(trial => (int)trial["steps"])), ((int)fresh["reused"], (int)fresh["estimate"]["steps"]));
        Assert.Equal((32, 0), ((int)again["reused"], (int)again["estimate"]["steps"]));
    }
}
