using Sfls.StagedHost;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

/// <summary>Real processes that are killed, interrupted or starved of disk.</summary>
public sealed class EmbeddedFaultTests : IDisposable
{
    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task After_kills_and_a_ctrl_c_the_same_command_goes_on_from_checkpoints()
    {
        string file = bench.Experiment("killed", more: "tuning: {steps: 10000}");
        bench.Stage.Raise(Stage.Hold);
        SflsProcess sweep = bench.Start("sweep", file, "--workers", "2");
        await bench.UntilSavedAsync("killed", running: 2);
        sweep.Kill();
        long afterKill = (await bench.SavedStepsAsync("killed")).Sum();

        sweep = bench.Start("sweep", file, "--workers", "1");
        await Eventually.Holds(async () => (await bench.SavedStepsAsync("killed")).Sum() > afterKill);
        sweep.Interrupt();
        Assert.Contains("The same command goes on", (await sweep.WaitAsync()).Expect(130).Error);
        long saved = (await bench.SavedStepsAsync("killed")).Sum();

        bench.Stage.Lower(Stage.Hold);
        (await bench.RunAsync("sweep", file)).Expect(0);
        Assert.Equal((3 * 10_000) + 10_000 - saved, bench.Stage.Samples);
        await bench.AssertUnbrokenAsync("killed");
    }

    [Fact]
    public async Task Kills_in_the_thick_of_short_trials_change_no_result()
    {
        string file = bench.Experiment("busy", $"seed: [{string.Join(',', Enumerable.Range(0, 600))}], problem.sleep: [1]", steps: 5);
        foreach (int completed in new[] { 0, 150, 350 })
        {
            SflsProcess sweep = bench.Start("sweep", file, "--workers", "2");
            await bench.UntilAsync("busy", header => header.Count(TrialState.Completed) >= completed);
            sweep.Kill();
        }

        (await bench.RunAsync("sweep", file, "--workers", "8")).Expect(0);
        await bench.AssertUnbrokenAsync("busy");
    }

    [Fact]
    public async Task A_trial_that_keeps_killing_its_silo_fails_and_its_neighbour_does_not()
    {
        string file = bench.Experiment("poison", "problem.fragile: [1, 0]");
        bench.Stage.Raise(Stage.Crash);
        int deaths = 0;
        Outcome outcome;
        while ((outcome = await bench.Start("sweep", file, "--workers", "2").WaitAsync()).Status != 1)
        {
            Assert.True(++deaths <= 5, outcome.Error);
        }

        Assert.Contains("silo died 4 times", outcome.Error);
        Assert.Equal([TrialState.Failed, TrialState.Completed], (await bench.ViewAsync("poison")).Rows.Select(row => row.State));

        bench.Stage.Lower(Stage.Crash);
        (await bench.RunAsync("retry", "poison")).Expect(0);
        (await bench.RunAsync("sweep", file)).Expect(0);
        await bench.AssertUnbrokenAsync("poison");
    }

    [Fact]
    public async Task A_full_disk_is_a_clear_error_and_loses_nothing()
    {
        string file = bench.Experiment("full", $"seed: [{string.Join(',', Enumerable.Range(0, 800))}]", steps: 5);
        // A limit on file size refuses writes as a full disk does, and needs no root. The runtime's W^X mapping would hit it too.
        // The limit is below what the trials need, but leaves room for some however often the manager saves first.
        string[] limited =
            ["-c", "trap '' XFSZ; ulimit -f 1200; exec \"$@\"", "bash", Path.Combine(AppContext.BaseDirectory, "sfls-staged")];
        SflsProcess sweep = bench.Adopt(new(
            bench.Folder.Root, [.. limited, "sweep", file, "--store", "store"],
            new Dictionary<string, string> { ["DOTNET_EnableWriteXorExecute"] = "0" }, Shell.Require("bash")));
        Assert.Contains("may be full", (await sweep.WaitAsync()).Expect(1).Error);
        long saved = (await bench.SavedStepsAsync("full")).Sum();
        Assert.InRange(saved, 1, (800 * 5) - 1);

        (await bench.RunAsync("sweep", file)).Expect(0);
        Assert.InRange(bench.Stage.Samples, 1, (800 * 5) - saved);
        await bench.AssertUnbrokenAsync("full");
    }
}
