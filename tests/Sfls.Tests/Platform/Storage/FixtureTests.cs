using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Methods;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Tests.Platform;

/// <summary>Every released format must still open and resume. If a test here fails, add a migration: never remake a fixture.</summary>
public sealed class FixtureTests
{
    public static TheoryData<string> Formats => [.. Directory.GetDirectories(Fixtures).Select(Path.GetFileName)];

    private static string Fixtures => Shell.InRepository("tests/Sfls.Tests/Platform/Fixtures");

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task An_old_store_resumes_from_its_checkpoints_and_its_own_copy_of_the_data(string format)
    {
        using var bench = new Workbench();
        var store = (EmbeddedLocation)bench.Location;
        Directory.CreateDirectory(store.Folder);
        File.Copy(Path.Combine(Fixtures, format, "store.db"), store.DatabasePath);
        Assert.All(await bench.SavedStepsAsync("fixture"), steps => Assert.Equal(130, steps));
        CampaignView before = await bench.ViewAsync("fixture");

        using var stop = new CancellationTokenSource();
        var silo = bench.RunAsync(stop.Token, "silo", "--dashboard-port", "0");
        await bench.UntilAsync("fixture", header => header.State == CampaignState.Completed);
        await stop.CancelAsync();
        (await silo).Expect(0);

        using CampaignReader reader = await CampaignReader.OpenAsync(store);
        Assert.Empty((await reader.HeaderAsync("fixture")).Notices);
        foreach (TrialRow row in (await reader.ViewAsync("fixture")).Rows)
        {
            Assert.Equal((TrialState.Completed, 400, true), (row.State, row.Latest.Steps, row.Latest.Feasible));
            Assert.Equal(before.Rows[row.Position].Latest, (await reader.ResultAsync(row.Id, new() { Steps = 130 })).Run.Summary);
        }
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void An_old_checkpoint_goes_on_as_an_unbroken_run_does(string format)
    {
        ProblemKinds kinds = new();
        Problem problem = kinds.Parse(new JsonObject { ["kind"] = "inventory", ["pairs"] = 4 }).Build(new(_ => null, null));
        var budget = new Budget { Steps = 400 };
        SolverSettings settings = new SolverSettings { Method = Method.Sfls, Inner = 20, Batch = 4 }.For(problem.Traits, budget);
        var solver = Solvers.Restore(problem, settings, File.ReadAllBytes(Path.Combine(Fixtures, format, "checkpoint")));
        Assert.Equal(130, solver.Progress.Steps);
        Assert.True(solver.Advance(budget, TimeSpan.MaxValue, default));

        // The fixture may come from another kind of CPU, whose last bits differ.
        Assert.Equal(Optimiser.Solve(problem, settings, budget).Objective, solver.Finish().Objective, tolerance: 0.01);
    }
}
