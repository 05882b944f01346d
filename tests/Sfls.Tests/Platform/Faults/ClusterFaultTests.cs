using System.Text.RegularExpressions;
using Sfls.Algorithms.Methods.Paper;
using Sfls.StagedHost;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

/// <summary>
/// Silos as real processes on PostgreSQL. Each is a class of its own, so that their waits overlap.
/// </summary>
public abstract class ClusterFaultTests : IDisposable
{
    private protected const string Name = "campaign", Managing = "now manages", Resumed = "resumes from step";
    private protected const int Terminate = 15, Thaw = 18, Freeze = 19;

    private protected TestDatabase Database { get; private set; }

    private protected Workbench Bench { get; private set; }

    public virtual void Dispose()
    {
        Bench?.Dispose();
        Database?.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>
    /// Starts two silos at once on an empty database, and waits until each has saved a held trial. The manager's silo comes
    /// first.
    /// </summary>
    private protected async Task<(SflsProcess Manager, SflsProcess Other, SflsProcess Client)> BeginAsync(string server = null)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "These tests send Linux's signals.");
        Bench = new((Database = new(server)).Connection);
        Bench.Stage.Raise(Stage.Hold);
        SflsProcess[] silos = await Task.WhenAll(Bench.StartSiloAsync(), Bench.StartSiloAsync());
        SflsProcess client = await Workbench.StartClientAsync(() => Bench.Start("sweep", Bench.Experiment(Name, "seed: [1, 2]")));
        await Bench.UntilSavedAsync(Name, running: 2);
        return silos[0].Error.Contains(Managing) ? (silos[0], silos[1], client) : (silos[1], silos[0], client);
    }

    private protected async Task FinishAsync(SflsProcess client = null)
    {
        Bench.Stage.Lower(Stage.Hold);
        (client is null ? null : await client.WaitAsync())?.Expect(0);
        await Bench.UntilAsync(Name, header => header.State == CampaignState.Completed);
        await Bench.AssertUnbrokenAsync(Name);
    }

    public sealed class KilledSilo : ClusterFaultTests
    {
        [Theory]
        [InlineData(false)]
        [InlineData(true)]
        public async Task Its_trial_goes_on_elsewhere_from_its_checkpoint(bool holdsManager)
        {
            (SflsProcess manager, SflsProcess other, SflsProcess client) = await BeginAsync();
            (holdsManager ? manager : other).Kill();
            await FinishAsync(client);
            Assert.Contains(Resumed, (holdsManager ? other : manager).Error);
            Assert.Contains("refuses connections", (holdsManager ? other : manager).Error);
        }
    }

    public sealed class EverythingKilled : ClusterFaultTests
    {
        [Fact]
        public async Task A_campaign_needs_no_client_and_wakes_by_itself_on_a_new_silo()
        {
            (SflsProcess manager, SflsProcess other, SflsProcess client) = await BeginAsync();
            client.Kill();
            long before = (await Bench.SavedStepsAsync(Name)).Sum();
            await Eventually.Holds(async () => (await Bench.SavedStepsAsync(Name)).Sum() > before);
            Assert.Equal(1L, Database.Execute("SELECT count(*) FROM reminders"));

            manager.Kill();
            other.Kill();
            SflsProcess fresh = await Bench.StartSiloAsync();
            await FinishAsync();
            await Eventually.Holds(() => Regex.Count(fresh.Error, "\"Message\":\"Trial \\w+ " + Resumed) >= 2);
        }
    }

    public sealed class FrozenSilo : ClusterFaultTests
    {
        [Fact]
        public async Task Its_late_writes_change_nothing()
        {
            (SflsProcess manager, _, SflsProcess client) = await BeginAsync();
            manager.Signal(Freeze);
            await FinishAsync(client);
            const string Everything =
                "SELECT md5(string_agg(key || kind || version || md5(payload), '' ORDER BY key, kind)) FROM records";
            object before = Database.Execute(Everything);

            manager.Signal(Thaw);
            Assert.Contains("given this silo up for dead", (await manager.WaitAsync()).Expect(1).Error);
            Assert.Equal(before, Database.Execute(Everything));
        }
    }

    public sealed class PausedClient : ClusterFaultTests
    {
        [Fact]
        public async Task The_pause_does_not_count_against_its_time_to_connect()
        {
            Assert.SkipUnless(OperatingSystem.IsLinux(), "These tests send Linux's signals.");
            Bench = new((Database = new()).Connection);
            SflsProcess client = Bench.Start("sweep", Bench.Experiment(Name, "seed: [1]"));
            const string Asking = "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'sfls'";
            await Eventually.Holds(() => (long)Database.Execute(Asking) > 0);
            client.Signal(Freeze);
            await Task.WhenAll(Bench.StartSiloAsync(), Task.Delay(TimeSpan.FromSeconds(13)));
            client.Signal(Thaw);
            await FinishAsync(client);
        }
    }

    public sealed class TerminatedSilo : ClusterFaultTests
    {
        [Fact]
        public async Task It_saves_its_trial_and_leaves_and_commands_steer_the_rest()
        {
            (SflsProcess manager, SflsProcess other, SflsProcess client) = await BeginAsync();
            manager.Signal(Terminate);
            Outcome left = (await manager.WaitAsync()).Expect(0);
            Assert.Equal(0L, Database.Execute("SELECT count(*) FROM records WHERE kind = 'strikes'"));

            (await Bench.RunAsync("pause", Name)).Expect(0);
            await Bench.UntilAsync(Name, header => header.State == CampaignState.Paused && header.Count(TrialState.Running) == 0);
            (await Bench.RunAsync("resume", Name)).Expect(0);
            await FinishAsync(client);
            Assert.Contains(Resumed, other.Error);

            (await Bench.RunAsync("delete", Name)).Expect(0);
            Assert.Equal(0L, Database.Execute("SELECT count(*) FROM records"));
            string password = new Npgsql.NpgsqlConnectionStringBuilder(Database.Connection).Password;
            Assert.DoesNotContain(string.IsNullOrEmpty(password) ? "Password=" : password, left.Error + other.Error + client.Error);
        }
    }

    public sealed class StoppedDatabase : ClusterFaultTests
    {
        private static readonly string Script = Shell.InRepository(".ci/postgres");

        private string instance;

        [Fact]
        public async Task The_silos_wait_out_twenty_seconds_and_commands_say_what_is_wrong()
        {
            TestDatabase.SharedServer();
            Assert.SkipUnless(Directory.Exists("/usr/lib/postgresql"), "This test starts an instance of Debian's PostgreSQL of its own.");
            string[] exports = (await Shell.RunAsync(Script, ["start"])).Expect(0).Out.Split('\'');
            instance = exports[3];
            (SflsProcess manager, SflsProcess other, SflsProcess client) = await BeginAsync(exports[1]);

            (await Shell.RunAsync(Script, ["halt", instance])).Expect(0);
            Task outage = Task.Delay(TimeSpan.FromSeconds(20));
            Bench.Stage.Lower(Stage.Hold);
            Assert.Contains("Cannot use the cluster database", (await Bench.RunAsync("status")).Expect(1).Error);
            string port = Regex.Match(manager.Error, @"dashboard is at http://127.0.0.1:(\d+)").Groups[1].Value;
            Assert.Contains("store failing", (await SflsProcess.RunInProcessAsync(["health", "--dashboard-port", port])).Expect(1).Out);
            await outage;
            (await Shell.RunAsync(Script, ["restart", instance])).Expect(0);

            await FinishAsync(client);
            Assert.False(manager.HasExited || other.HasExited);
            await manager.WaitForErrorAsync("The database answers again");
            Assert.DoesNotContain("CodecNotFound", manager.Error + other.Error);
        }

        public override void Dispose()
        {
            try
            {
                base.Dispose();
            }
            finally
            {
                (instance is null ? null : Shell.RunAsync(Script, ["stop", instance]))?.Wait();
            }
        }
    }
}
