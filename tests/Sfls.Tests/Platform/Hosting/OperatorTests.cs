using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;
using Sfls.Algorithms.Kinds;
using Sfls.Grains.Storage;
using Sfls.Silo.Hosting;
using Sfls.Storage.Records;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

public sealed class OperatorTests
{
    private const string Token = "a-token-for-this-test";

    [Fact]
    public async Task Metrics_count_the_work_and_stand_behind_the_guard_which_keeps_the_query()
    {
        using Workbench bench = new();
        SiloSettings settings = new(bench.Location, bench.Stage.Kinds, new DataCache(1), new(1, false))
        {
            Network = new() { Listen = IPAddress.Loopback, Dashboard = true, DashboardPort = 0, DashboardToken = Token },
        };
        await using SiloNode silo = await SiloNode.TryStartAsync(settings, default);
        (await bench.RunAsync("sweep", bench.Experiment("counted", steps: 300), "--name", "a \"b\"")).Expect(0);
        string port = $"{silo.Network.DashboardPort}";
        using HttpClient client = new(new HttpClientHandler { UseProxy = false }) { BaseAddress = new($"http://127.0.0.1:{port}") };

        Assert.Equal(HttpStatusCode.Unauthorized, (await client.GetAsync("/metrics")).StatusCode);
        HttpResponseMessage page = await client.GetAsync($"/campaigns/view?name=a+%22b%22&token={Token}&desc=true");
        Assert.Equal((HttpStatusCode.OK, "?name=a%20%22b%22&desc=true"), (page.StatusCode, page.RequestMessage.RequestUri.Query));
        Assert.Superset(
            new HashSet<string>
            {
                "sfls_steps_total 900", "sfls_trials_total{outcome=\"completed\"} 3", "sfls_store_up 1", "sfls_queued_trials 0",
                "sfls_campaign_trials{campaign=\"a \\\"b\\\"\",state=\"completed\"} 3", "sfls_workers 1",
            },
            (await client.GetStringAsync("/metrics")).Split('\n').ToHashSet());
        (await SflsProcess.RunInProcessAsync(["health", "--host", "localhost", "--dashboard-port", port])).Expect(0);
        Assert.Contains("no port", (await SflsProcess.RunInProcessAsync(["health", "--host", "localhost:1"])).Expect(2).Error);

        Serializer serializer = silo.Services.GetRequiredService<Serializer>();
        foreach (Exception sent in new[] { new StoreException("Down.", new Npgsql.NpgsqlException("x")), new SupersededException(default) })
        {
            Exception received = serializer.Deserialize<Exception>(serializer.SerializeToArray(sent));
            Assert.Equal((sent.GetType(), sent.Message), (received.GetType(), received.Message));
        }
    }

    [Fact]
    public async Task A_silo_whose_tls_does_not_agree_with_its_clusters_says_so()
    {
        using TestDatabase database = new(), plainDatabase = new();
        using Workbench secure = new(database.Connection), plain = new(plainDatabase.Connection);
        (string ours, string theirs) = (secure.Folder.PathOf("ours"), secure.Folder.PathOf("theirs"));
        Assert.Contains("no such folder", (await secure.RunAsync("silo", "--tls", ours)).Expect(2).Error);
        await Task.WhenAll(SflsProcess.RunInProcessAsync(["certs", ours]), SflsProcess.RunInProcessAsync(["certs", theirs]));
        await Task.WhenAll(secure.StartSiloAsync("--tls", ours), plain.StartSiloAsync());

        Assert.Contains("from another authority", await RefusalAsync(secure, "--tls", theirs));
        Assert.Contains("uses TLS, and this one does not", await RefusalAsync(secure));
        Assert.Contains("does not use TLS", await RefusalAsync(plain, "--tls", ours));
        File.AppendAllText(Path.Combine(theirs, "ca.crt"), File.ReadAllText(Path.Combine(ours, "ca.crt")));
        Assert.Contains("refuses this silo's TLS certificate", await RefusalAsync(secure, "--tls", theirs));

        static async Task<string> RefusalAsync(Workbench bench, params string[] tls) =>
            (await bench.RunAsync(["silo", "--dashboard-port", "0", .. tls])).Expect(2).Error;
    }

    [Fact]
    public async Task A_finished_store_can_be_read_by_a_user_who_cannot_write_to_it()
    {
        string setpriv = Shell.Require("setpriv");
        using Workbench bench = new();
        string store = bench.Folder.PathOf("store"), file = bench.Folder.Write("done.yaml", "problem: {kind: inventory, pairs: 4}");
        (await bench.Start("sweep", file).WaitAsync()).Expect(0);
        (await Shell.RunAsync("chmod", ["-R", "a-w", store])).Expect(0);
        try
        {
            // Root writes anywhere, unless it gives that power up.
            string[] limits = Environment.IsPrivilegedProcess ? ["--bounding-set=-dac_override", "--inh-caps=-dac_override"] : [];
            string[] sfls = [.. limits, Path.Combine(AppContext.BaseDirectory, "sfls")];
            Assert.Contains("1 completed", (await Shell.RunAsync(setpriv, [.. sfls, "results", "done", "--store", store])).Expect(0).Out);
            Assert.Contains("denied", (await Shell.RunAsync(setpriv, [.. sfls, "sweep", file, "--store", store])).Expect(1).Error);
        }
        finally
        {
            await Shell.RunAsync("chmod", ["-R", "u+w", store]);
        }
    }

    [Fact]
    public void The_docker_image_gets_every_file_that_the_projects_embed()
    {
        string root = Shell.InRepository("");
        string[] kept =
            [.. File.ReadLines(Path.Combine(root, ".dockerignore")).Where(line => line.StartsWith('!')).Select(line => line[1..])];
        string[] embedded =
        [
            .. from project in Directory.GetFiles(Path.Combine(root, "src"), "*.csproj", SearchOption.AllDirectories)
               from item in XDocument.Load(project).Descendants("EmbeddedResource")
               from path in ((string)item.Attribute("Include")).Split(';')
               select Path.GetRelativePath(root, Path.Combine(Path.GetDirectoryName(project), path)).Replace('\\', '/'),
        ];
        Assert.Contains("examples/paper/*.yaml", embedded);
        Assert.All(embedded, path => Assert.Contains(kept, folder => path.StartsWith(folder + "/", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_rerun_names_the_platform_that_a_different_result_came_from()
    {
        using Workbench bench = new();
        string file = bench.Folder.Write(
            "moved.yaml", "problem: {kind: inventory, pairs: 40}\nsolver: {method: sfls}\nbudget: {steps: 2000}");
        Dictionary<string, string> scalar = new() { ["DOTNET_EnableHWIntrinsic"] = "0" };
        (await bench.Adopt(new(bench.Folder.Root, ["sweep", file, "--store", "store"], scalar)).WaitAsync()).Expect(0);

        Assert.EndsWith("scalar", (string)(await bench.RunAsync("rerun", "moved", "--json")).Json["stored_platform"]);
        Assert.Matches(new Regex("computed on .*scalar, and this is"), (await bench.RunAsync("rerun", "moved")).Expect(1).Out);
    }
}
