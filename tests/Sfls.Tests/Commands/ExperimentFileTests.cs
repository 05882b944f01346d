using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Commands.Experiments;
using Sfls.Sweeps.Planning;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;
using static Sfls.Tests.Support.Campaigns;
using Schemas = Json.Schema;

namespace Sfls.Tests.Commands;

public sealed class ExperimentFileTests
{
    private static readonly Schemas.JsonSchema Schema = Schemas.JsonSchema.FromText(ExperimentSchema.Write(new()));

    private static bool MeetsSchema(string yaml) => Schema.Evaluate(JsonSerializer.SerializeToElement(Yaml(yaml))).IsValid;

    [Theory]
    [InlineData("solvr: {}", "line 2: solvr: unknown key. Did you mean 'solver'?")]
    [InlineData("solver:\n  tau: 1\n  thetta: 2", "line 4: solver.thetta: unknown key. Did you mean 'theta'?")]
    [InlineData("solvers:\n  - {}\n  - theta: 1", "line 4: solvers[1].theta: must be greater than 1")]
    [InlineData("grid:\n  theta: [2, 1]", "line 3: grid.theta: must be greater than 1")]
    [InlineData("grid:\n  holding: [1]", "line 3: grid.holding: unknown key. Did you mean 'problem.holding'?")]
    [InlineData("grid:\n  problem.holding: [1, -1]", "line 3: grid.problem.holding: must be at least 0")]
    [InlineData("grid: {tau: []}", "line 2: grid.tau: the list is empty")]
    [InlineData("grid: {tau: {from: 1, count: 2}}", "line 2: grid.tau.to: this key is required")]
    [InlineData("grid: [tau]", "line 2: grid: expected a map")]
    [InlineData("search: {sampling: sobel}", "Did you mean 'sobol'?")]
    [InlineData("problems: [{kind: inventory}]", "give either 'problem' or 'problems'")]
    public void A_slip_is_named_with_its_line_and_the_schema_refuses_it_too(string more, string message)
    {
        Assert.Matches(@"e\.yaml, line \d", Refusal(Inventory + more));
        Assert.Contains(message, Refusal(Inventory + more));
        Assert.False(MeetsSchema(Inventory + more));
    }

    [Theory]
    [InlineData("grid:\n  method: [sfls, dfls]", "line 3: grid.method: dfls")]
    [InlineData("grid: {tau: [0,05]}", "line 2: grid.tau: must be greater than 0")]
    [InlineData("grid: {tau: {from: 1, to: 2}}", "say how many values")]
    [InlineData("grid: {level: {from: 0, to: 2, count: 3, scale: log}}", "both ends above 0")]
    [InlineData("search: {points: 5}", "a grid runs every point")]
    [InlineData("grid: {seed: [1]}\nsearch: {sampling: random, points: 5}", "line 3: search.sampling: there is nothing to sample")]
    [InlineData("tuning: {passes: 20}", "line 2: tuning.passes: this problem is sampled")]
    [InlineData("tuning: {gap: 0.1}", "give the short run a limit")]
    [InlineData("tuning:", "give the short run a limit")]
    [InlineData("tuning: {steps: 9, rungs: 2}", "only halving uses this key")]
    [InlineData("tuning: {steps: 9}\nbudget: {steps: 8}", "must not be above budget.steps")]
    [InlineData("solver: {tau: 1}\nsolver: {tau: 2}", "line 3: solver is given twice; the first is on line 2")]
    [InlineData("solver:\n\ttau: 1", "line 3: this is not valid YAML: indent with spaces")]
    [InlineData("solver:\n  tau:\u00A01\n  theta: 2", "line 3: this is not valid YAML: there is a no-break space")]
    [InlineData("grid: {tau: [1, 2}", "line 2: this is not valid YAML")]
    [InlineData("---\nname: b", "line 2: a second YAML document")]
    [InlineData("solver: &a {tau: *a}", "no finished anchor")]
    [InlineData("name: \"a\\nb\"", "name: must be one line")]
    [InlineData("grid: {seed: {from: 1, to: 1e12}}", "the limit is 1,000,000")]
    [InlineData("grid: {seed: {from: 1, to: 1000}, inner: {from: 1, to: 2000}}", "2,000,000 trials, and the limit is 1,000,000")]
    [InlineData("grid: {problem.pair_seed: {from: 1, to: 2000}}", "2,000 problems, and the limit is 1,000")]
    public void Other_faults_are_refused_with_their_cause(string more, string message) =>
        Assert.Contains(message, Refusal(Inventory + more));

    [Fact]
    public void Bad_data_is_refused_while_planning()
    {
        Assert.Matches("line 3: problems.1..data: gone: no such file",
            Refusal("problems:\n- {kind: inventory}\n- {kind: fairness, data: gone, group: 1}"));
        Assert.Contains("is empty", Refusal("problem: {kind: fairness, data: rows, group: 2}"));
    }

    [Fact]
    public void Deep_nesting_multiplying_aliases_and_huge_files_are_past_the_limits()
    {
        static string Chain(int links, int copies) => "a0: &a0 [1]\n" + string.Concat(
            Enumerable.Range(1, links).Select(i => $"a{i}: &a{i} [{string.Join(',', Enumerable.Repeat($"*a{i - 1}", copies))}]\n"));

        Assert.Contains("nested more than 20 deep", Refusal("grid: " + new string('[', 100_000)));
        Assert.Contains("nested more than 20 deep", Refusal(Chain(links: 30, copies: 1)));
        Assert.Contains("more than 500,000 values", Refusal(Chain(links: 10, copies: 10)));
        Assert.Contains("at most 2 MiB", Refusal(string.Concat(Enumerable.Repeat("# a comment\n", 200_000))));
    }

    [Fact]
    public void Every_encoding_and_json_give_the_same_experiment()
    {
        const string Text = "name: café\nproblem:\n  kind: inventory\n  pairs: 5\ngrid:\n  tau: [.5, 2.]\n";
        byte[][] forms =
        [
            Encoding.UTF8.GetBytes(Text), Encoding.Latin1.GetBytes(Text.ReplaceLineEndings("\r\n").TrimEnd()),
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Text)],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Text)],
            Encoding.UTF8.GetBytes(Yaml(Text).ToJsonString(new() { WriteIndented = true, IndentCharacter = '\t', IndentSize = 1 })),
        ];
        using TempFolder folder = new();
        Assert.All(forms, bytes =>
        {
            File.WriteAllBytes(folder.PathOf("e"), bytes);
            CampaignPlan plan = ExperimentFile.Load(folder.PathOf("e")).Plan(new(), new(0));
            Assert.Equal("café", plan.Name);
            Assert.Equal([0.5, 2], Numbers(plan, "tau"));
        });
    }

    [Fact]
    public void Labels_and_names_keep_their_spelling()
    {
        Assert.Equal("""["no","007","1","<=50K",1,true,null]""", Yaml("[no, 007, '1', <=50K, +1, true, ~]")
            .ToJsonString().Replace("\\u003C", "<"));
        Assert.Equal("1.10", Plan(Inventory + "name: 1.10").Name);
    }

    [Fact]
    public void A_mangled_file_gives_a_plan_or_a_clear_error()
    {
        const string Sound = """
            name: a
            problems:
              - &p {kind: inventory, pairs: 3}
              - {<<: *p, holding: 1}
            solver: {method: "sfls", batch: 2}
            grid:
              tau: {from: 1, to: 2, scale: log}
              inner: [5, 6]
            search: {sampling: sobol, points: 2}
            tuning: {steps: 4, strategy: halving}
            """;
        string[] pieces = ["", "", "[", "]", "{", "}", ":", ": ", "\n", " ", "- ", "*p",
            "&p ", "!", "\"", "'", "\\", "\\U", "~", "#", ",", "? ", "|", "%", "-", "0", "\t"];
        var edit = Gen.Select(Gen.Int[0, 999], Gen.Int[0, 12], Gen.Int[0, pieces.Length - 1].Select(i => pieces[i]));
        edit.Array[1, 3].CheckEach(3000, edits =>
        {
            string text = Sound;
            foreach ((int at, int cut, string piece) in edits)
            {
                text = text.Remove(at % text.Length, Math.Min(cut, text.Length - (at % text.Length))).Insert(at % text.Length, piece);
            }

            Exception error = Record.Exception(() =>
                Planner.Plan(new(Yaml(text) as JsonObject ?? [], "e"), new(), name => throw new InputException(name), new(0)));
            Assert.True(error is null or InputException, $"{error}\n{text}");
        });
    }

    [Fact]
    public void The_examples_meet_the_schema()
    {
        string[] files =
            [.. Directory.GetFiles(Shell.InRepository("examples"), "*.yaml"),
                .. Directory.GetFiles(Shell.InRepository("examples/paper"), "*.yaml")];
        Assert.All(files, file => Assert.True(MeetsSchema(
            (file.EndsWith("optimum.yaml", StringComparison.Ordinal) ? Inventory : "") + File.ReadAllText(file)), file));
    }

    [Fact]
    public void The_schema_in_the_docs_is_what_the_schema_command_prints() =>
        Assert.True(
            ExperimentSchema.Write(new()) == File.ReadAllText(Shell.InRepository("docs/sfls.schema.json")).ReplaceLineEndings("\n"),
            "A key or its help has changed. Run 'sfls schema > docs/sfls.schema.json'.");

    [Fact]
    public async Task Init_writes_a_file_that_plans_with_or_without_its_comments_and_replaces_nothing()
    {
        using TempFolder folder = new();
        string path = folder.PathOf("e.yaml");
        (await SflsProcess.RunInProcessAsync(["init", path])).Expect(0);
        string text = File.ReadAllText(path), sections = text[text.IndexOf("# grid:", StringComparison.Ordinal)..];
        string uncommented = text.Replace(sections, string.Join(
            '\n', sections.Split('\n').Select(line => line.StartsWith("# ", StringComparison.Ordinal) ? line[2..] : line)));

        Assert.Single(Plan(text).Trials);
        Assert.Equal(3, Plan(uncommented).Design.Schedule.FullRung);
        Assert.True(MeetsSchema(text) && MeetsSchema(uncommented));
        Assert.True(File.Exists(folder.PathOf("sfls.schema.json")));
        Assert.Contains("exists already", (await SflsProcess.RunInProcessAsync(["init", path, "--kind", "fairness"])).Expect(2).Error);
        Assert.Equal(text, File.ReadAllText(path));
    }
}
