using System.Net;
using Microsoft.AspNetCore.Http;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Methods.Paper;
using Sfls.Grains.Contracts;
using Sfls.Silo.Hosting;
using Sfls.Silo.Security;
using Sfls.Storage.Stores;
using Sfls.Tests.Support;

namespace Sfls.Tests.Platform;

/// <summary>Everything here binds and connects on loopback. The guards beyond it are tested by their refusal, before any bind.</summary>
public sealed class SecurityTests : IDisposable
{
    private const string Token = "a-token-for-this-test";

    private readonly Workbench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(true, null, false, Token, "--tls")]
    [InlineData(true, "certs", false, null, NetworkSettings.TokenVariable)]
    [InlineData(true, null, true, null, NetworkSettings.TokenVariable)]
    [InlineData(false, null, false, null, NetworkSettings.TokenVariable)]
    [InlineData(true, null, true, "short", "easy to guess")]
    [InlineData(true, null, true, Token, null)]
    [InlineData(true, "certs", false, Token, null)]
    public void Beyond_loopback_every_port_needs_a_guard(bool clustered, string? tls, bool trusted, string? token, string? refusal)
    {
        var network = new NetworkSettings
        {
            Listen = IPAddress.Any,
            Dashboard = true,
            TlsFolder = tls,
            TrustedNetwork = trusted,
            DashboardToken = token,
        };
        Exception error = Record.Exception(() => network.Check(clustered ? new ClusterLocation("Host=127.0.0.1") : bench.Location));
        Assert.Equal(refusal is null, error is null);
        Assert.Contains(refusal ?? "", (error as InputException)?.Message ?? "");
    }

    [Fact]
    public async Task A_silo_checks_its_guards_before_it_touches_the_store()
    {
        // A store that cannot be made, so that nothing could be bound even if the guard let this through.
        var unusable = new EmbeddedLocation(Path.Combine(bench.Folder.Write("file", ""), "store"));
        SiloSettings settings =
            new(unusable, new(), new DataCache(1), new(0, false)) { Network = new() { Listen = IPAddress.Any, Dashboard = true } };
        await Assert.ThrowsAsync<InputException>(() => SiloNode.TryStartAsync(settings, default));
    }

    [Theory]
    [InlineData(null, "localhost:8080", "/", null, 200)]
    [InlineData(null, "[::1]:8080", "/", null, 200)]
    [InlineData(null, "rebound.test:8080", "/", null, 403)]
    [InlineData(Token, "localhost", "/", null, 401)]
    [InlineData(Token, "localhost", "/", "Bearer wrong", 401)]
    [InlineData(Token, "localhost", "/health/x", null, 401)]
    [InlineData(Token, "silo.test", "/", "Bearer " + Token, 200)]
    [InlineData(Token, "silo.test", "/health", null, 200)]
    public async Task The_guard_admits_token_holders_or_else_only_this_machine(
        string? token, string host, string path, string? authorization, int status)
    {
        var context = new DefaultHttpContext { Request = { Host = new(host), Path = path, Headers = { Authorization = authorization } } };
        bool reached = false;
        await new DashboardGuard(token).InvokeAsync(context, _ =>
        {
            reached = true;
            return Task.CompletedTask;
        });
        Assert.Equal((status, status == 200), (context.Response.StatusCode, reached));
    }

    [Fact]
    public async Task With_tls_only_holders_of_the_clusters_own_certificates_get_in()
    {
        using var database = new TestDatabase();
        using var cluster = new Workbench(database.Connection);
        (string ours, string theirs) = (bench.Folder.PathOf("ours"), bench.Folder.PathOf("theirs"));
        (await SflsProcess.RunInProcessAsync(["certs", ours])).Expect(0);
        (await SflsProcess.RunInProcessAsync(["certs", theirs])).Expect(0);
        Assert.Contains("exists already", (await SflsProcess.RunInProcessAsync(["certs", ours])).Expect(2).Error);
        if (!OperatingSystem.IsWindows())
        {
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(Path.Combine(ours, "node.key")));
        }

        SiloSettings settings =
            new(database.Location, cluster.Stage.Kinds, new DataCache(1), new(1, false)) { Network = new() { TlsFolder = ours } };
        await using SiloNode first = await SiloNode.TryStartAsync(settings, default);
        await using SiloNode second = await SiloNode.TryStartAsync(settings, default);
        (await cluster.RunAsync("sweep", cluster.Experiment("secure", steps: 300), "--tls", ours)).Expect(0);
        await cluster.AssertUnbrokenAsync("secure");

        // This one trusts the silos, so it is the silos that must turn it away.
        File.AppendAllText(Path.Combine(theirs, "ca.crt"), "\n" + File.ReadAllText(Path.Combine(ours, "ca.crt")));
        foreach (string folder in new[] { null, theirs })
        {
            await using SiloLink stranger = await SiloLink.TryConnectAsync(database.Location, folder, default);
            if (stranger is not null)
            {
                // Under TLS 1.3 a client's handshake ends before the silo has judged its certificate.
                Assert.IsAssignableFrom<OrleansException>(await Record.ExceptionAsync(() => stranger.Grains.Catalog().Running([""])));
            }
        }

        // The same call goes through with the right certificates, so nothing else was in its way.
        await using SiloLink member = await SiloLink.TryConnectAsync(database.Location, ours, default);
        Assert.DoesNotContain("", await member.Grains.Catalog().Running([""]));
    }

    [Fact]
    public async Task A_cluster_that_cannot_be_used_is_a_clear_error_without_the_password()
    {
        // A port of this test's own, bound but not listening.
        using var closed = new System.Net.Sockets.Socket(System.Net.Sockets.SocketType.Stream, System.Net.Sockets.ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        string file = bench.Experiment("far");
        foreach ((string connection, int status, string cause) in new[]
        {
            ($"Host=127.0.0.1;Port={NetworkSettings.PortOf(closed)};Username=u;Password=hunter2", 1, "Cannot use the cluster database"),
            ("postgres://u:hunter2@127.0.0.1/db", 2, "not an Npgsql connection string"),
        })
        {
            Outcome outcome = (await SflsProcess.RunInProcessAsync(["sweep", file, "--cluster", connection], bench.Stage.Kinds))
                .Expect(status);
            Assert.Contains(cause, outcome.Error);
            Assert.DoesNotContain("hunter2", outcome.Error);
        }
    }
}
