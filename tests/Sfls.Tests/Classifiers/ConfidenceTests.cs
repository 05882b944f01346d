using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Data;
using Sfls.Tests.Support;

namespace Sfls.Tests.Classifiers;

/// <summary>Trains on many samples of a population whose rates are known, and counts the false certificates.</summary>
public class ConfidenceTests(ITestOutputHelper output)
{
    /// <summary>SFLS_FUZZ multiplies the samples, for a long run.</summary>
    private static readonly int Samples = 60 * (int.TryParse(Environment.GetEnvironmentVariable("SFLS_FUZZ"), out int times) ? times : 1);

    [Theory]
    [InlineData("false_negative_rate <= 0.1", "false_positive_rate", 400)]
    [InlineData("false_negative_rate(town) <= 0.45", "error", 4000)]
    [InlineData("precision >= 0.85", "false_negative_rate", 1500)]
    [InlineData("ratio(positive_rate(town=A)) >= 0.7", "error", 1500)]
    [InlineData("ratio(positive_rate(town)) >= 0.5", "error", 1500)]
    [InlineData("difference(positive_rate(town=C)) <= 0.3", "error", 1000)]
    public void A_certified_model_seldom_breaks_its_rule_on_the_population(string rule, string minimise, int rows)
    {
        var certified = Simulate(0.95);
        var plain = Simulate(null);
        output.WriteLine($"{rule} on {rows} rows, {Samples} samples: certified {certified}; without confidence {plain}");

        // So many false certificates, were their chance 5%, must not be a surprise.
        Assert.True(certified.Broken == 0 || 1 - Binomial.CDF(0.05, Samples, certified.Broken - 1) > 0.01, $"{certified}");
        Assert.InRange(certified.Returned, Samples / 3, Samples);
        Assert.InRange(plain.Broken, Samples / 5, Samples);

        (int Returned, int Broken) Simulate(double? confidence)
        {
            bool?[] holds = [.. Enumerable.Range(0, Samples).Select(seed =>
                Train(Applicants.Sample(seed, rows), rule, minimise, confidence) is ({ Feasible: true }, var answers)
                    ? Applicants.Holds(rule, Applicants.ByHand(rule, Applicants.Population, answers))
                    : (bool?)null)];
            return (holds.Count(held => held is not null), holds.Count(held => held == false));
        }
    }

    [Fact]
    public void Too_few_rows_name_the_group_and_an_estimate_that_is_enough()
    {
        const string Rule = "ratio(positive_rate(town)) >= 0.75";
        RunResult result = Train(Applicants.Sample(1, 600), Rule, "error", 0.95).Result;

        Assert.Equal((false, RunStatus.NoFeasiblePoint, 0.95), (result.Feasible, result.Status, result.Confidence));
        string note = Assert.Single(result.Notes, note => note.StartsWith("Too few rows", StringComparison.Ordinal));
        Assert.Contains($"the group town=C has {Applicants.Sample(1, 600).Count(row => row.Town == "C")} rows", note);
        int needed = int.Parse(note.Split(", or ")[1].Split(' ')[0].Replace(",", ""), CultureInfo.InvariantCulture);
        Assert.InRange(needed, 3000, 40_000);
        Assert.InRange(
            Enumerable.Range(0, 6).Count(seed => Train(Applicants.Sample(seed, needed), Rule, "error", 0.95).Result.Feasible), 4, 6);
    }

    [Fact]
    public void Nothing_is_learnt_from_the_calibration_rows()
    {
        Applicant[] rows = Applicants.Sample(2, 500);
        Applicant[] changed = [.. rows.Select((row, i) => Calibration.Has(i) ? row with { Income = 1000 + i, Repaid = !row.Repaid } : row)];

        RunResult first = Train(rows, "error <= 0.4", "error", 0.95).Result, second = Train(changed, "error <= 0.4", "error", 0.95).Result;

        Assert.NotEmpty(first.Unconstrained);
        Assert.Equal(first.Unconstrained, second.Unconstrained);
        Assert.Equal((true, false), (first.Feasible, second.Feasible));
    }

    [Fact]
    public void A_run_that_stops_before_its_tests_is_not_feasible_even_where_the_counts_are()
    {
        RunResult result = Train(Applicants.Sample(2, 500), "error <= 0.4", "error", 0.95, new() { Steps = 2 }).Result;

        Assert.True(result.MaxViolation < 0);
        Assert.False(result.Feasible);
        Assert.False(result.Summary.Feasible);
    }

    /// <summary>The run, and its model's answer for each row of the population.</summary>
    private static (RunResult Result, string[] Answers) Train(
        Applicant[] rows, string rule, string minimise, double? confidence, Budget budget = null)
    {
        JsonObject settings = SmallProblems.Parse("{'kind':'classifier','data':'rows','label':'repaid','drop':['band','before']}");
        (settings["require"], settings["minimise"], settings["confidence"]) = (rule, minimise, confidence);
        DataFile data = File(rows);
        ProblemSpec spec = new ProblemKinds().Resolve(settings, _ => data);
        Problem problem = spec.Build(new(_ => data, cache: null));
        RunResult result = Optimiser.Solve(problem, budget: budget);
        var predictions = spec.ClassifierOf(problem, result).Predict(File(Applicants.Population), new TableDialect(), null, [], []);
        return (result, [.. predictions.Select(prediction => prediction.Label)]);
    }

    private static DataFile File(Applicant[] rows)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(Applicants.Csv(rows));
        return new("rows", () => new MemoryStream(bytes));
    }
}
