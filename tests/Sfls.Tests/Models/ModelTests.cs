using System.Text;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Algorithms.Models;
using Sfls.Models.Files;
using Sfls.Tests.Data;
using Sfls.Tests.Support;

namespace Sfls.Tests.Models;

/// <summary>Models written out here, so that every prediction and rate can be worked out on paper.</summary>
public sealed class ModelTests : IDisposable
{
    // score = (n - 10) / 10, plus 0.1 where the town is Ayr.
    private const string Fair = """
        {"format": "sfls-model", "version": 1, "problem": {"kind": "fairness", "kappa": 0.5}, "feasible": true, "constraints": [],
         "labels": ["no", "yes"], "positive": ["yes"], "x": [1, 0.1, 0],
         "encoding": {"format": "table", "header": ["n", "town", "sex", "y"], "label": "y", "group_column": "sex", "missing": "impute",
           "intercept": false, "columns": [
             {"name": "n", "centre": 10, "scale": 10, "fill": 12, "marks_missing": false},
             {"name": "town", "categories": ["Ayr", "Rye"], "marks_missing": false}]}}
        """;

    private const string ThreeClasses = """
        {"format": "sfls-model", "version": 1, "problem": {"kind": "neyman-pearson", "limits": {"3": 0.5}, "costs": {"2": {"1": 4}}},
         "feasible": true, "constraints": [], "labels": ["1", "2", "3"], "positive": [], "x": [1, 0, 0, 1, -1, -1],
         "encoding": {"format": "libsvm", "first_index": 1, "features": 2, "intercept": false, "scales": [2, 1]}}
        """;

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Evaluate_keeps_the_two_classifiers_and_the_convex_bounds_apart()
    {
        // The scores are 0.2, -0.2, 1 and 0.1.
        Outcome outcome = await Run("evaluate", Fair, "n,town,sex,y\n12,Rye,f,yes\n8,Rye,f,yes\n20,Rye,m,yes\n10,Ayr,m,no\n", "--json");
        JsonNode part = outcome.Expect(0).Json["metrics"][0];
        Assert.Equal("other", (string)part["role"]);
        Assert.Equal((0.8 + 1.2 + 0 + 1.1) / 4, (double)part["objective"], 1e-12);
        Assert.Equal((0.7 + 0.3 + 1 + 0.4) / 4, (double)part["randomised"]["accuracy"]["value"], 1e-12);
        Assert.Equal(0.8, (double)part["randomised"]["positive_rate"]["sex=m"]["value"], 1e-12);
        Assert.Equal(0.5 / 0.8, (double)part["randomised"]["positive_rate_ratio"], 1e-12);
        Assert.Equal(0.5, (double)part["randomised"]["true_positive_rate_ratio"], 1e-12);
        Assert.Equal(1, (double)part["thresholded"]["positive_rate"]["sex=m"]["value"]);
        Assert.Equal(1.0 / 3, (double)part["thresholded"]["class_error"]["yes"]["value"], 1e-12);
        Assert.Equal(0.5 + (0.2 / 0.5), (double)part["constraints"][0]["value"], 1e-12);
        Assert.Equal(1.05 + (0.5 / 0.5), (double)part["constraints"][1]["value"], 1e-12);
    }

    [Fact]
    public async Task Evaluate_weighs_each_class_by_its_costs()
    {
        // The scores are (1, 0, -1), (0.5, 1, -1.5) and (0, 2, -2).
        JsonNode part = (await Run("evaluate", ThreeClasses, "1 1:2\n2 1:1 2:1\n3 2:2\n", "--json")).Expect(0).Json["metrics"][0];
        Assert.Equal(0, (double)part["objective"]);
        Assert.Equal([(4 * 0.5, 2), (3 + 5, 0.5)], part["constraints"].AsArray().Select(c => ((double)c["value"], (double)c["limit"])));
        Assert.Equal([0, 0, 1], part["argmax"]["class_error"].AsObject().Select(rate => (double)rate.Value["value"]));
    }

    // Each end of a Wilson interval is the p from which the observed share lies 1.96 standard errors away.
    [Theory]
    [InlineData(81, 263)]
    [InlineData(0, 20)]
    [InlineData(29, 29)]
    public void Intervals_solve_the_score_equation(int hits, int rows)
    {
        Rate rate = new("", hits, new(rows, rows, rows));
        Assert.True(rate.Low < rate.High);
        Assert.All(
            [rate.Low, rate.High], p => Assert.Equal(3.841459 * p * (1 - p) / rows, Math.Pow(p - ((double)hits / rows), 2), 1e-7));
    }

    [Fact]
    public async Task Predict_gives_a_line_for_each_row_whatever_its_columns_and_gaps()
    {
        Outcome outcome = await Run("predict", Fair, "TOWN;n\nayr;9,5\nRye;9,5\nNew;9,5\nRye;\n");
        Assert.Equal("yes\nno\nno\nyes\n", outcome.Expect(0).Out);
        Assert.Contains("no fairness guarantee", outcome.Error);
        Assert.Contains("1 missing value imputed", outcome.Error);
        Assert.Equal("1\n2\n3\n", (await Run("predict", ThreeClasses, "1:2 9:5\n0 2:1\n7 1:-1 2:-1\n")).Expect(0).Out);
    }

    [Fact]
    public async Task The_randomised_classifier_says_yes_as_often_as_its_score_implies_and_repeats_by_seed()
    {
        string rows = "n,town\n" + string.Concat(Enumerable.Repeat("8,Rye\n", 10_000));
        string first = (await Run("predict", Fair, rows, "--randomised")).Expect(0).Out;
        Assert.Equal(10_000, first.Count('\n'));
        Assert.InRange(first.Count('y'), 2_800, 3_200);
        Assert.Equal(first, (await Run("predict", Fair, rows, "--randomised")).Out);
        Assert.NotEqual(first, (await Run("predict", Fair, rows, "--randomised", "--seed", "1")).Out);
    }

    [Fact]
    public void Predictions_begin_before_the_file_has_been_read()
    {
        byte[] rows = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat("1 1:2\n", 1_000_000)));
        MemoryStream last = null;
        Classifier classifier = ModelJson.Read(Files.Of(ThreeClasses), new()).Classifier;
        using IEnumerator<Prediction> predictions =
            classifier.Predict(new("rows", () => last = new(rows)), new(), null, [], []).GetEnumerator();
        Assert.True(predictions.MoveNext());
        Assert.InRange(last.Position, 1, rows.Length / 10);
    }

    [Fact]
    public async Task A_label_is_never_a_formula()
    {
        Outcome outcome = await Run("predict", Fair.Replace("\"yes\"", "\"=SUM(1,2)\""), "n,town\n20,Rye\n", "--scores");
        Assert.Equal("prediction,score,probability\n\"'=SUM(1,2)\",1,1\n", outcome.Expect(0).Out);
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 99", "format version 99")]
    [InlineData("sfls-model", "other", "not a model")]
    [InlineData("[1, 0.1, 0]", "[1, 0.1]", "'x' should be 3 numbers")]
    [InlineData("\"scale\": 10", "\"scale\": 0", "'encoding.columns[0].scale' should be a number above zero")]
    [InlineData("}]}}", "", "not valid JSON")]
    public async Task A_newer_or_damaged_model_is_refused(string part, string replacement, string cause) =>
        Assert.Contains(cause, (await Run("predict", Fair.Replace(part, replacement), "n,town\n1,Ayr\n")).Expect(2).Error);

    [Theory]
    [InlineData(ThreeClasses, "1 0:1\n", "line 1: there is an index 0")]
    [InlineData(ThreeClasses, "a,b\n1,2\n", "looks like a table")]
    [InlineData(Fair, "1 1:1\n", "this is a LIBSVM file")]
    [InlineData(Fair, "n,place\n1,Ayr\n", "no column 'town'")]
    public async Task Rows_that_do_not_fit_the_model_are_refused(string model, string rows, string cause) =>
        Assert.Contains(cause, (await Run("predict", model, rows)).Expect(2).Error);

    [Theory]
    [InlineData(Fair, "n,town,sex,y\n12,Rye,f,yes\n8,Ayr,m,no\n")]
    [InlineData(ThreeClasses, "1 1:2\n2 2:1\n")]
    public void Any_damage_gives_a_working_model_or_a_clear_error(string model, string rows) => FuzzTests.Mutations(model).CheckEach(
        1500,
        bytes =>
        {
            Exception error = Record.Exception(() =>
                ModelJson.Read(Files.Of(bytes), new()) is { Classifier: not null } read ? read.Evaluate(Files.Of(rows), new(), []) : null);
            Assert.True(error is null or InputException, error?.ToString());
        },
        print: Encoding.UTF8.GetString);

    private Task<Outcome> Run(string command, string model, string rows, params string[] flags) =>
        SflsProcess.RunInProcessAsync([command, folder.Write("model.json", model), folder.Write("rows", rows), .. flags]);
}
