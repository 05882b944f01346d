using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Npgsql;
using Sfls.Commands.Experiments;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

/// <summary>No Docker engine is needed: the file is validated, and its commands and settings are run as plain processes.</summary>
public sealed class ComposeTests
{
    private const string Token = "a-token-for-this-test";

    [Fact]
    public async Task The_file_has_no_password_of_its_own_and_publishes_on_loopback_only()
    {
        Assert.Contains("set SFLS_DB_PASSWORD", (await ConfigAsync(password: "")).Error);
        JsonObject services = await ServicesAsync("secret");
        Assert.All(
            services.SelectMany(service => service.Value["ports"] as JsonArray ?? []).DefaultIfEmpty(),
            port => Assert.Contains("127.0.0.1", port.ToJsonString()));
        Assert.NotNull(services["postgres"]["volumes"]);
    }

    [Fact]
    public async Task Its_silos_pass_their_health_check_and_run_a_sweep_on_uploaded_data()
    {
        using var database = new TestDatabase();
        using var bench = new Workbench(database.Connection);
        using var elsewhere = new TempFolder();
        var server = new NpgsqlConnectionStringBuilder(database.Connection);
        JsonNode silo = (await ServicesAsync(server.Password ?? "unused"))["silo"];

        // Only the addresses differ from a container's.
        var environment = silo["environment"].AsObject().ToDictionary(entry => entry.Key, entry => entry.Value.ToString());
        environment["SFLS_LISTEN"] = "127.0.0.1";
        environment["SFLS_CLUSTER"] += $";Host={server.Host};Port={server.Port};Database={server.Database};Username={server.Username}";
        await Task.WhenAll(Enumerable.Range(0, 2).Select(async _ =>
        {
            SflsProcess process = bench.Adopt(new(elsewhere.Root, [.. Words(silo["command"]), "--dashboard-port", "0"], environment));
            await process.WaitForErrorAsync("The silo is ready");
            string port = Regex.Match(process.Error, @"dashboard is at http://127.0.0.1:(\d+)").Groups[1].Value;
            string[] check = [.. Words(silo["healthcheck"]["test"]).Skip(2), "--dashboard-port", port];
            await Eventually.Holds(async () => (await SflsProcess.RunInProcessAsync(check)).Status == 0);
        }));

        bench.Folder.Write("rows", "1 1:1 3:0.5\n1 1:0.8 2:0.1\n-1 2:1\n-1 2:0.7 3:0.2\n");
        bench.Folder.Write("composed.yaml",
            "problem: {kind: neyman-pearson, data: rows}\nbudget: {steps: 200}\ntuning: {steps: 50}\ngrid: {tau: [1, 2, 5]}");
        SflsProcess client = await Workbench.StartClientAsync(
            () => bench.Adopt(new(bench.Folder.Root, ["sweep", "composed.yaml"], environment)));
        (await client.WaitAsync()).Expect(0);
        await bench.AssertUnbrokenAsync("composed");
    }

    private static IEnumerable<string> Words(JsonNode list) => list.AsArray().Select(word => word.ToString());

    private static Task<Outcome> ConfigAsync(string password) => Shell.RunAsync(
        Shell.Require("docker-compose"), ["--file", Shell.InRepository("docker-compose.yml"), "config"],
        ("SFLS_DB_PASSWORD", password), ("SFLS_DASHBOARD_TOKEN", Token));

    private static async Task<JsonObject> ServicesAsync(string password) =>
        new YamlTree((await ConfigAsync(password)).Expect(0).Out, "docker-compose.yml").Root["services"].AsObject();
}
