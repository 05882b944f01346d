using Sfls.StagedHost;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Platform;
using Sfls.Tests.Support;

namespace Sfls.Tests.Commands;

/// <summary>Several commands at once on one embedded store.</summary>
public sealed class SecondTerminalTests : IDisposable
{
    private readonly Workbench bench = new();

    public SecondTerminalTests() => bench.Stage.Raise(Stage.Hold);

    public void Dispose() => bench.Dispose();

    [Fact]
    public async Task A_running_sweep_can_be_paused_resumed_and_cancelled_and_loses_no_step()
    {
        string file = bench.Experiment("steered");
        Task<Outcome> sweep = bench.RunAsync("sweep", file, "--workers", "2", "--json");
        await Eventually.Holds(() => bench.Stage.Samples > 0);

        Assert.Equal("paused", (string)(await bench.RunAsync("pause", "steered", "--json")).Expect(0).Json["state"]);
        await bench.UntilAsync("steered", header => header.State == CampaignState.Paused && header.Count(TrialState.Running) == 0);
        long paused = bench.Stage.Samples;
        Assert.Equal(paused, (await bench.SavedStepsAsync("steered")).Sum());

        Assert.Equal("", (await bench.RunAsync("resume", "steered")).Expect(0).Error);
        await Eventually.Holds(() => bench.Stage.Samples > paused);
        (await bench.RunAsync("cancel", "steered")).Expect(0);
        Assert.Equal("cancelled", (string)(await sweep).Expect(1).Json["state"]);
        Assert.Contains("was cancelled", (await bench.RunAsync("resume", "steered")).Expect(2).Error);

        bench.Stage.Lower(Stage.Hold);
        (await bench.RunAsync("sweep", file)).Expect(0);
        await bench.AssertUnbrokenAsync("steered");
    }

    [Fact]
    public async Task A_second_sweep_shares_the_silo_and_takes_over_when_its_host_is_killed()
    {
        SflsProcess host = bench.Start("sweep", bench.Experiment("host", "seed: [1]"), "--workers", "2");
        await bench.UntilSavedAsync("host", running: 1);
        Task<Outcome> guest = bench.RunAsync("sweep", bench.Experiment("guest", "seed: [2]"));
        await bench.UntilSavedAsync("guest", running: 1);
        Assert.Equal(0, bench.Stage.Samples);

        host.Kill();
        bench.Stage.Lower(Stage.Hold);
        Assert.Contains("shares its workers", (await guest).Expect(0).Error);
        await bench.AssertUnbrokenAsync("guest");
        // The guest's silo leaves alone a campaign that nobody is following.
        Assert.Contains("no silo is running", (await bench.RunAsync("status", "host")).Error);
        Assert.Equal(1, (await bench.ViewAsync("host")).Count(TrialState.Pending));
    }

    [Fact]
    public async Task A_detached_campaign_waits_for_a_silo_and_says_so_and_a_silo_wakes_it()
    {
        Assert.Contains("no silo is running", (await bench.RunAsync("sweep", bench.Experiment("left"), "--detach")).Expect(0).Error);
        Assert.Equal(0, bench.Stage.Samples);

        bench.Stage.Lower(Stage.Hold);
        await bench.StartSiloAsync();
        Outcome second = (await bench.RunAsync("sweep", bench.Experiment("later", "seed: [9]"), "--detach", "--json")).Expect(0);
        Assert.Equal("later", (string)second.Json["name"]);
        Assert.DoesNotContain("no silo", second.Error);
        foreach (string name in new[] { "left", "later" })
        {
            await bench.UntilAsync(name, header => header.State == CampaignState.Completed);
            await bench.AssertUnbrokenAsync(name);
        }
    }

    [Fact]
    public async Task Deleting_a_running_campaign_ends_its_sweep()
    {
        Task<Outcome> sweep = bench.RunAsync("sweep", bench.Experiment("doomed"));
        await Eventually.Holds(() => bench.Stage.Samples > 0);
        (await bench.RunAsync("delete", "doomed")).Expect(0);
        (await sweep).Expect(1);
        Assert.Empty((await bench.RunAsync("status", "--json")).Json["campaigns"].AsArray());
    }
}
