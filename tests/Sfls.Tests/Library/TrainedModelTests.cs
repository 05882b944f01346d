using System.Data;
using Sfls.Algorithms;
using Sfls.Commands;
using Sfls.Models;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Library;

public sealed class TrainedModelTests : IDisposable
{
    private const string Rule = "ratio(positive_rate(sex)) >= 0.9";

    private readonly TempFolder folder = new();
    private readonly DataTable table = new() { Columns = { { "age", typeof(int) }, { "debt", typeof(decimal) }, "sex", "label" } };
    private readonly string csv;

    public TrainedModelTests()
    {
        Random random = new(0);
        for (int row = 0; row < 300; row++)
        {
            int age = random.Next(18, 70);
            object debt = row % 17 == 0 ? DBNull.Value : random.Next(1000) / 8m;
            table.Rows.Add(age, debt, "FM"[row % 2], age + (10 * (row % 2)) + random.Next(30) > 60 ? "yes" : "no");
        }

        csv = folder.Write(
            "t.csv", "age,debt,sex,label\n" + string.Concat(table.Select().Select(row => string.Join(',', row.ItemArray) + "\n")));
    }

    public void Dispose()
    {
        table.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData("classifier", "--require", Rule)]
    [InlineData("fairness", "--group", "sex")]
    [InlineData("neyman-pearson", "--limits", "yes=0.5")]
    public async Task A_reader_trains_the_model_of_the_command_and_many_threads_predict_as_it_does(string kind, string flag, string value)
    {
        DataTrainer trainer = kind switch
        {
            "classifier" => new ClassifierTrainer { Require = [Rule] },
            "fairness" => new FairnessTrainer("sex"),
            _ => new NeymanPearsonTrainer { Limits = new Dictionary<string, double> { ["yes"] = 0.5 } },
        };
        TrainedModel trained = trainer.Train(Dataset.FromReader(table.CreateDataReader()), TestContext.Current.CancellationToken);
        trained.Save(folder.PathOf("m.json"));
        var loaded = TrainedModel.Load(folder.PathOf("m.json"));

        Outcome solved = await SflsProcess.RunInProcessAsync(["solve", kind, "--data", csv, "--label", "label", flag, value, "--json"]);
        Outcome printed = await SflsProcess.RunInProcessAsync(["predict", folder.PathOf("m.json"), csv]);
        var oneByOne = table.Select().AsParallel().AsOrdered().Select(row =>
            loaded.Predict(new Dictionary<string, object> { ["sex"] = row["sex"], ["debt"] = row["debt"], ["age"] = row["age"] }).Label);

        Assert.Equal(solved.Expect(0).Json["x"].AsArray().Select(x => (double)x), trained.Run.X);
        Assert.Equal(printed.Out.TrimEnd().Split('\n'), oneByOne);
        Assert.Equal(printed.Out.TrimEnd().Split('\n'), loaded.Predict(Dataset.FromFile(csv)).Select(decision => decision.Label));
    }

    [Fact]
    public async Task Arrays_train_a_model_and_feed_one_from_libsvm_text()
    {
        DenseRow[] rows = SmallProblems.Rows(1, 90, 4, 3);
        TrainedModel model = new ClassifierTrainer { Keys = { ["bins"] = 0 } }.Train(
            Dataset.FromArrays([.. rows.Select(row => row.Features)], [.. rows.Select(row => row.Label)]),
                TestContext.Current.CancellationToken);
        string text = folder.Write("rows", SmallProblems.Libsvm(rows));
        Outcome solved = await SflsProcess.RunInProcessAsync(["solve", "classifier", "--data", text, "--out", folder.Root, "--json"]);
        var fromText = TrainedModel.Load(folder.Root);
        double Error(TrainedModel each) => rows.Average(row => each.Predict(row.Features).Label == $"{row.Label}" ? 0 : 1);

        Assert.Equal(model.Run.Objective, Error(model), 1e-12);
        Assert.Equal((double)solved.Json["objective"], Error(fromText), 1e-12);
        Assert.Contains("has 2 cells", Assert.Throws<InputException>(() => model.Predict(1, 2)).Message);
    }

    [Fact]
    public void An_inventory_with_dear_waste_orders_less_when_it_has_more()
    {
        TrainedModel policy =
            new InventoryTrainer { Keys = { ["lead_time"] = 1, ["disposal"] = 30 } }.Train(TestContext.Current.CancellationToken);

        Assert.True(policy.Order(0, 0) > policy.Order(8, 8) + 2);
        Assert.Throws<InputException>(() => policy.Order(0, 99));
    }

    [Fact]
    public void A_service_that_predicts_needs_neither_orleans_nor_a_database_driver()
    {
        string assets = File.ReadAllText(Shell.InRepository("src/Models/obj/project.assets.json"));

        Assert.Contains("Sfls.Algorithms", assets);
        Assert.DoesNotMatch(@"""(Microsoft\.Orleans|Npgsql|Microsoft\.Data\.Sqlite)[\w.]*/", assets);
    }

    [Fact]
    public async Task A_client_submits_and_leaves_and_another_steers_and_follows()
    {
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        Sweep sweep = new("left", "inventory")
        {
            Problem = { ["pairs"] = 4 },
            Grid = { ["tau"] = [1, 2, 3] },
            Budget = new() { Steps = 50 },
        };
        await SweepClient.Embedded(folder.PathOf("store")).SubmitAsync(sweep, cancellation);
        SweepCampaign campaign = SweepClient.Embedded(folder.PathOf("store")).Attach("left");

        await campaign.PauseAsync();
        Assert.True(await campaign.StatusAsync() is { Paused: true, Progress: { Trials: 3, Completed: 0 } });
        await campaign.SkipAsync((await campaign.ResultsAsync()).Trials[1].Id);
        await campaign.ExtendAsync(new() { Steps = 80 });
        await campaign.ResumeAsync();
        SweepResult result = await campaign.FollowAsync(cancellation: cancellation);

        Assert.Equal([true, false, true], result.Trials.Select(trial => trial.Objective is not null));
        Assert.Equal((true, 80), (result.Completed, result.Winners[0].Result.Steps));
        await campaign.DeleteAsync();
        await Assert.ThrowsAsync<InputException>(campaign.StatusAsync);
    }
}
