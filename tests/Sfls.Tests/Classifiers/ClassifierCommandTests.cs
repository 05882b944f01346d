using System.Globalization;
using System.Text.Json.Nodes;
using Sfls.Tests.Support;

namespace Sfls.Tests.Classifiers;

public sealed class ClassifierCommandTests : IDisposable
{
    private const string Solve = "solve classifier --data @rows.csv --out @model", YesOrNo = "--label repaid --drop band --previous before";

    private readonly TempFolder folder = new();
    private readonly Applicant[] rows = Applicants.Sample(7, 900);

    public ClassifierCommandTests() => folder.Write("rows.csv", Applicants.Csv(rows));

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(YesOrNo, "error", "ratio(positive_rate(town)) >= 0.9")]
    [InlineData(YesOrNo, "error", "difference(true_positive_rate(town)) <= 0.05", "churn <= 0.12")]
    [InlineData(YesOrNo, "false_negative_rate", "precision >= 0.85", "ratio(positive_rate(town=A)) >= 0.8")]
    [InlineData(YesOrNo, "false_positive_rate", "false_negative_rate(town) <= 0.1")]
    [InlineData(YesOrNo, "balanced_error", "true_positive_rate(town=B|C & income<40) >= 0.6", "positive_rate <= 0.55")]
    [InlineData(YesOrNo, "churn", "positive_rate >= 0.5", "positive_rate <= 0.52", "balanced_error <= 0.3")]
    [InlineData("--label band --drop repaid", "error(label=mid)", "error(label!=mid & label) <= 0.1")]
    public async Task The_decisions_that_predict_prints_meet_every_rule_by_count(string reading, string minimise, params string[] rules)
    {
        JsonNode run = (await Run($"{Solve} {reading} --minimise {minimise} --json", rules)).Expect(0).Json;
        string[] answers = (await Run("predict @model @rows.csv")).Expect(0).Out.TrimEnd().Split('\n');

        Assert.Equal(("settled", "exact", null), ((string)run["status"], (string)run["checked"], (double?)run["lower_bound"]));
        Assert.True(answers.Distinct().Count() > 1);
        Assert.Equal(Applicants.ByHand(minimise, rows, answers), (double)run["objective"], 1e-12);
        Assert.Equal(rules, run["constraints"].AsArray().Select(constraint => (string)constraint["name"]));
        foreach ((string rule, JsonNode constraint) in rules.Zip(run["constraints"].AsArray()))
        {
            Assert.Equal(Applicants.ByHand(rule, rows, answers), (double)constraint["value"], 1e-12);
            Assert.True(Applicants.Holds(rule, (double)constraint["value"]), rule);
            Assert.EndsWith($" {constraint["sense"]} {constraint["limit"]}", rule);
        }
        Assert.True(JsonNode.DeepEquals(run["metrics"], (await Run("evaluate @model @rows.csv --json")).Expect(0).Json["metrics"]));
    }

    [Fact]
    public async Task The_output_leads_with_the_rules_and_sets_the_error_beside_its_baselines()
    {
        string[] rule = ["ratio(positive_rate(town)) >= 0.9"];
        JsonNode free = (await Run($"{Solve} {YesOrNo} --holdout 0.3 --json")).Expect(0).Json["metrics"];
        JsonNode ruled = (await Run($"{Solve} {YesOrNo} --holdout 0.3 --json", rule)).Expect(0).Json["metrics"];
        string text = (await Run($"{Solve} {YesOrNo} --holdout 0.3", rule)).Expect(0).Out;

        Assert.Equal((double)free[1]["error"]["value"], (double)ruled[1]["error"]["without_rules"]);
        Applicant[] held = [.. rows.Where((_, row) => new Sfls.Data.Holdout(0.3, 0).Has(row))];
        Assert.Equal(
            held.CountBy(row => row.Repaid).Min(label => label.Value), held.Length * (double)ruled[1]["error"]["majority_class"], 1e-9);
        Assert.Matches(@"^ratio\(positive_rate\(town\)\) >= 0.9 +0\.9\d\d \(0\.\d+ to [\d.]+\) holds +0\.\d+ \(", text.Split('\n')[1]);
        Assert.All(["training rows only", "'yes' counts as yes", "'town' defines a rule's groups and is also a feature"],
            said => Assert.Contains(said, text));
        Assert.DoesNotContain("also a feature", (await Run($"{Solve} {YesOrNo} --drop town", rule)).Out);
    }

    [Fact]
    public async Task Rules_that_no_model_meets_are_named_and_not_called_a_proof()
    {
        JsonNode run = (await Run($"{Solve} {YesOrNo} --json", ["error <= 0.01", "positive_rate <= 0.99"])).Expect(3).Json;

        Assert.Equal(("no_feasible_point", false), ((string)run["status"], (bool)run["feasible"]));
        Assert.Contains("breaks error <= 0.01. That is no proof", (string)run["notes"][0]);
        Assert.Equal((double)run["objective"] - 0.01, (double)run["max_violation"], 1e-12);
    }

    [Theory]
    [InlineData(YesOrNo, "error(^twon) <= 0.5", "no column 'twon'. Did you mean 'town'?")]
    [InlineData(YesOrNo, "error(^town=D) <= 0.5", "Its values are 'A', 'B', 'C'.")]
    [InlineData(YesOrNo, "error(income>5 & ^town>=3) <= 0.5", "compares numbers")]
    [InlineData(YesOrNo, "^error(income>100) <= 0.5", "no rows with income>100")]
    [InlineData(YesOrNo, "ratio(^error(income>=0)) >= 0.5", "no rows with income<0")]
    [InlineData(YesOrNo, "^true_positive_rate(label=no) >= 0.5", "no positive rows with label=no")]
    [InlineData(YesOrNo, "error <= ^limit", "has no value")]
    [InlineData("--label band", "ratio(^positive_rate(town)) >= 0.5", "needs two classes, and there are 3")]
    [InlineData("--label repaid", "^churn <= 0.5", "needs 'previous'")]
    public async Task A_rule_that_does_not_suit_the_data_is_pointed_at(string reading, string marked, string cause)
    {
        string[] lines = (await Run($"{Solve} {reading}", [marked.Replace("^", "")])).Expect(2).Error.TrimEnd().Split('\n');

        Assert.Contains(cause, lines[^3]);
        Assert.Equal(marked, lines[^2].Insert(lines[^1].IndexOf('^'), "^").Trim());
    }

    [Theory]
    [InlineData(Solve + " --label repaid --method sfls", "needs a convex problem")]
    [InlineData(Solve + " --label repaid --method adaptive", "needs a convex problem")]
    [InlineData(Solve + " --label repaid --minimise error(town)", "only one can be minimised")]
    [InlineData(Solve + " --label repaid --limit 0.5", "no rule uses it")]
    [InlineData(Solve + " --label repaid --confidence 0.9", "no rule to certify")]
    [InlineData(Solve + " --label repaid --previous town --minimise churn", "none of the labels")]
    [InlineData("solve inventory --method rates", "needs 'kind: classifier'")]
    public async Task Settings_that_do_not_go_together_are_refused(string command, string cause) =>
        Assert.Contains(cause, (await Run(command)).Expect(2).Error);

    [Fact]
    public async Task Rules_pick_LIBSVM_rows_by_their_unscaled_values()
    {
        folder.Write(
            "rows.libsvm", string.Concat(rows.Select(row => $"{(row.Repaid ? 1 : 0)} {(row.Town == "A" ? "1:7 " : "")}2:{row.Income}\n")));

        JsonNode run = (await Run(
            "solve classifier --data @rows.libsvm --scale maxabs --json", ["ratio(positive_rate(1=7)) >= 0.9", "error(2>=40) <= 1"]))
            .Expect(0).Json["metrics"][0]["rules"];

        Assert.Equal(rows.Count(row => row.Town == "A"), (int)run[0]["groups"][0]["rows"]);
        Assert.Equal(rows.Count(row => row.Town != "A"), (int)run[0]["groups"][1]["rows"]);
        Assert.Equal(rows.Count(row => row.Income >= 40), (int)run[1]["rows"]);
    }

    [Fact]
    public async Task A_row_that_lacks_its_group_is_in_neither_side_and_a_value_may_hold_a_comma()
    {
        folder.Write("rows.csv", Applicants.Csv(rows).Replace("\nC,", "\nNA,").Replace("\nA,", "\n\"A, north\","));

        JsonNode groups =
            (await Run($"{Solve} {YesOrNo} --json", ["difference(error(town=A, north)) <= 0.5"])).Json["metrics"][0]["rules"][0]["groups"];

        Assert.Equal(
            [rows.Count(row => row.Town == "A"), rows.Count(row => row.Town == "B")], groups.AsArray().Select(group => (int)group["rows"]));
    }

    [Fact]
    public async Task The_effects_that_explain_lists_add_up_to_the_scores()
    {
        (await Run($"{Solve} {YesOrNo} --bins 8", ["ratio(positive_rate(town)) >= 0.9"])).Expect(0);
        JsonNode model = (await Run("explain @model --json")).Expect(0).Json;
        string[] lines = (await Run("predict @model @rows.csv --scores")).Out.TrimEnd().Split('\n')[1..];

        var columns = model["columns"].AsArray().ToDictionary(column => (string)column["name"]);
        JsonArray curve = columns["income"]["effects"].AsArray();
        Assert.Equal(8, curve.Count);
        foreach ((Applicant row, string line) in rows.Zip(lines))
        {
            JsonNode bin = curve.Last(point => point["at"] is null || (double)point["at"] <= row.Income);
            double income =
                (double)bin["scores"][0] + ((double)columns["income"]["slope"][0] * (row.Income - (double)(bin["at"] ?? curve[1]["at"])));
            double town = (double)columns["town"]["effects"].AsArray().Single(effect => (string)effect["value"] == row.Town)["scores"][0];
            Assert.Equal(double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture), (double)model["base"][0] + income + town, 1e-9);
        }
        Assert.Contains("Above 0, the answer is 'yes'.", (await Run("explain @model")).Out);
    }

    [Theory]
    [InlineData("classifier --bins 0", 2)]
    [InlineData("fairness --group town --passes 5", 1)]
    public async Task Only_a_model_that_the_first_release_would_misread_has_a_later_version(string kind, int version)
    {
        (await Run($"solve {kind} --data @rows.csv --label repaid --out @model")).Expect(0);

        Assert.Equal(version, (int)JsonNode.Parse(File.ReadAllText(folder.PathOf("model/model.json")))["version"]);
    }

    [Theory]
    [InlineData("")]
    [InlineData("tuning: {passes: 120}")]
    public async Task A_limit_is_swept_as_a_number_and_each_trial_is_the_lone_run(string tuning)
    {
        const string Rule = "ratio(positive_rate(town)) >= limit";
        folder.Write("a.yaml", $"problem: {{kind: classifier, data: rows.csv, label: repaid, drop: band, require: ['{Rule}']}}\n"
            + $"grid: {{problem.limit: {{from: 0.5, to: 0.9, count: 2}}}}\n{tuning}");

        JsonArray trials = (await Run("sweep @a.yaml --store @store --json")).Expect(0).Json["trials"].AsArray();
        JsonNode stored = (await Run($"results a --store @store --trial {trials[1]["id"]} --json")).Expect(0).Json;
        JsonNode lone = (await Run("solve @a.yaml --limit 0.9 --json")).Expect(0).Json;

        Assert.Equal(["settled", "settled"], trials.Select(trial => (string)trial["status"]));
        Assert.All(["x", "constraints", "metrics", "notes"], field => Assert.True(JsonNode.DeepEquals(lone[field], stored[field]), field));
    }

    [Theory]
    [InlineData("fairness --label ok --group town", 0, "thresholded classifier is constant")]
    [InlineData("fairness --label ok --group town --kappa 0.8", 0, "no better than the majority class")]
    [InlineData("neyman-pearson --label ok --steps 0", 0, "the model is constant")]
    [InlineData("neyman-pearson --label ok --limits 0.01 --radius 0.1", 3, "That proof is about the convex losses")]
    public async Task The_convex_kinds_own_up_to_a_useless_answer_and_point_to_this_kind(string problem, int status, string said)
    {
        folder.Write("rare.csv",
            "town,income,ok\n" + string.Concat(rows.Select((row, i) => $"{row.Town},{row.Income},{(i % 9 == 0 ? "yes" : "no")}\n")));

        string text = (await Run($"solve {problem} --data @rare.csv")).Expect(status).Out;

        Assert.Contains("use 'kind: classifier'", Assert.Single(text.Split('\n'), line => line.Contains(said)));
    }

    private Task<Outcome> Run(string command, string[] rules = null) => SflsProcess.RunInProcessAsync(
    [
        .. command.Split(' ').Select(word => word.StartsWith('@') ? folder.PathOf(word[1..]) : word),
        .. (rules ?? []).SelectMany(rule => new[] { "--require", rule }),
    ]);
}
