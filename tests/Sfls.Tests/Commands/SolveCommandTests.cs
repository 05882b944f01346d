using System.Text.Json.Nodes;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Tests.Support;

namespace Sfls.Tests.Commands;

public sealed class SolveCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public SolveCommandTests()
    {
        Random random = new(5);
        IEnumerable<string> rows = Enumerable.Range(0, 600).Select(row =>
        {
            int town = row % 3, income = random.Next(100) + (15 * town), score = income + random.Next(30);
            return $"{income},{"ABC"[town]},{(score > 80 ? "yes" : "no")},{(score > 100 ? "high" : score > 60 ? "mid" : "low")}";
        });
        folder.Write("rows.csv", $"income,town,repaid,band\n{string.Join('\n', rows)}");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("fairness --label repaid --drop band --group town=A", 2)]
    [InlineData("fairness --label band --positive mid,high --drop repaid --group town --parity true-positive --loss logistic", 6)]
    [InlineData("""neyman-pearson --label band --objective-class MID --limits low=1.5,high=1.9 --costs {"low":{"high":2}}""", 2)]
    [InlineData("neyman-pearson --label band --loss logistic", 2)]
    public async Task A_saved_model_gives_back_the_values_that_its_run_checked(string problem, int constraints)
    {
        JsonNode run = (await Run($"solve {problem} --data @rows.csv --holdout 0.25 --method sfls --passes 3000 --out @model --json"))
            .Expect(0).Json;
        JsonNode parts = (await Run("evaluate @model @rows.csv --json")).Expect(0).Json["metrics"];
        Assert.Equal(["training", "held_out"], parts.AsArray().Select(part => (string)part["role"]));
        Assert.True(JsonNode.DeepEquals(run["metrics"], parts));
        Assert.True((double)run["objective"] < (double)run["start_objective"]);
        Assert.Equal((double)run["objective"], (double)parts[0]["objective"], 1e-9);
        Assert.Equal(constraints, parts[0]["constraints"].AsArray().Count);
        Assert.All(run["constraints"].AsArray().Zip(parts[0]["constraints"].AsArray()), pair =>
        {
            Assert.Equal((string)pair.First["name"], (string)pair.Second["name"]);
            Assert.Equal((double)pair.First["value"], (double)pair.Second["value"], 1e-9);
            Assert.Equal((double)pair.First["limit"], (double)pair.Second["limit"]);
        });
    }

    [Fact]
    public async Task A_feasible_model_keeps_the_randomised_rates_within_kappa()
    {
        JsonNode run =
            (await Run("solve fairness --data @rows.csv --label repaid --group town --kappa 0.8 --passes 300 --json")).Expect(0).Json;
        JsonNode randomised = run["metrics"][0]["randomised"];
        Assert.InRange((double)randomised["positive_rate_ratio"], 0.8, 1);
        Assert.InRange((double)run["objective"], 0, 0.95);
    }

    [Fact]
    public async Task Flags_override_a_file_and_give_the_run_that_the_file_would()
    {
        folder.Write("a.yaml", "problem: {kind: fairness, data: rows.csv, label: repaid, group: town=A}\nbudget: {steps: 9}\n");
        JsonNode overridden = (await Run("solve @a.yaml --kappa 0.5 --tau 0.2 --steps 400 --json")).Expect(0).Json;
        JsonNode direct =
            (await Run("solve fairness --data @rows.csv --label repaid --group town=A --kappa 0.5 --tau 0.2 --steps 400 --json")).Json;
        Assert.Equal(("sfls", 400, 2.0),
            ((string)overridden["solver"]["method"], (int)overridden["steps"], (double)overridden["constraints"][0]["limit"]));
        Assert.True(JsonNode.DeepEquals(direct["x"], overridden["x"]));
    }

    [Fact]
    public async Task No_feasible_point_is_status_3_and_its_model_warns()
    {
        Outcome run = await Run(
            "solve neyman-pearson --data @rows.csv --label band --limits 0.001 --radius 0.1 --method sfls --steps 300 --out @model");
        Assert.Contains("VIOLATED", run.Expect(3).Out);
        Assert.Contains("NOT feasible", (await Run("predict @model @rows.csv")).Expect(0).Error);
    }

    [Theory]
    [InlineData("slove", "Did you mean 'solve'?")]
    [InlineData("solve", "solve needs FILE|KIND")]
    [InlineData("solve fairnes", "Did you mean 'fairness'?")]
    [InlineData("solve @none.yaml", "none.yaml: no such file")]
    [InlineData("solve inventory --step 5", "Did you mean '--steps'?")]
    [InlineData("solve --step 5 inventory", "unknown option '--step'")]
    [InlineData("solve inventory --theta 1", "--theta: must be greater than 1")]
    [InlineData("solve inventory --kappa 0.5", "--kappa: this kind of problem has no such setting")]
    [InlineData("solve inventory --out ", "--out: the folder's name is empty")]
    [InlineData("solve inventory --out @rows.csv", "cannot be written")]
    [InlineData("solve fairness --data @none.csv --group 1", "none.csv: no such file")]
    [InlineData("solve fairness --data @rows.csv --group town", "'label' must name the column")]
    [InlineData("solve neyman-pearson --data @rows.csv --label band --limits low=1,low=2", "no name twice")]
    [InlineData("inspect @rows.csv --label repayed", "Did you mean 'repaid'?")]
    public async Task Bad_usage_is_status_2_with_one_line_and_no_output(string command, string cause)
    {
        Outcome outcome = (await Run(command)).Expect(2);
        Assert.Contains(cause, Assert.Single(outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
        Assert.Empty(outcome.Out);
    }

    [Fact]
    public async Task Inspect_counts_rows_features_nonzeros_and_classes()
    {
        folder.Write("rows.svm", "+1 1:1 4:2\n-1 2:0\n1.0 3:1\n");
        JsonNode read = (await Run("inspect @rows.svm --json")).Expect(0).Json;
        Assert.Equal((3, 4, 3), ((int)read["rows"], (int)read["features"], (int)read["nonzeros"]));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse("""{"-1": 1, "1": 2}"""), read["classes"]));
        Assert.Contains("3 categories: 'A', 'B', 'C'", (await Run("inspect @rows.csv")).Expect(0).Out);
    }

    [Fact]
    public async Task Help_shows_examples_and_the_program_knows_its_version()
    {
        Assert.Contains("solve inventory --pairs all", (await Run("solve --help")).Expect(0).Out);
        Assert.Contains("Examples:", (await Run("--help")).Expect(0).Out);
        Assert.Matches(@"^\d+\.\d+\.\d+", (await SflsProcess.RunAsync(folder.Root, "--version")).Expect(0).Out);
    }

    [Fact]
    public async Task Ctrl_C_gives_the_best_answer_so_far_and_saves_it()
    {
        using var sfls = SflsProcess.Start(
            folder.Root,
            "solve fairness --data rows.csv --label repaid --group town=A --method sfls --seconds 600 --out model --json".Split(' '));
        await sfls.WaitForErrorAsync("objective");
        sfls.Interrupt();
        JsonNode run = (await sfls.WaitAsync()).Expect(130).Json;
        Assert.True((bool)run["feasible"] && (double)run["objective"] < 1);
        Assert.True(JsonNode.DeepEquals(run["x"], JsonNode.Parse(File.ReadAllText(folder.PathOf("model/model.json")))["x"]));
    }

    /// <summary>Runs a command line in which @NAME is a file of the test's folder.</summary>
    private Task<Outcome> Run(string line) =>
        SflsProcess.RunInProcessAsync([.. line.Split(' ').Select(word => word.StartsWith('@') ? folder.PathOf(word[1..]) : word)]);
}
