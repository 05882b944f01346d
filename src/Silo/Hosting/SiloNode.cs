using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Sfls.Grains.Storage;
using Sfls.Grains.Workers;
using Sfls.Silo.Security;
using Sfls.Silo.Web;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;

namespace Sfls.Silo.Hosting;

/// <summary>A running silo, with its store and perhaps its web server.</summary>
internal sealed class SiloNode : IAsyncDisposable
{
    private const int StartAttempts = 3;
    private static readonly TimeSpan EmbeddedSaving = TimeSpan.FromSeconds(1.5), ClusterSaving = TimeSpan.FromSeconds(4);
    private static readonly TimeSpan ClusterLeaving = TimeSpan.FromSeconds(4);

    private readonly IHost host;
    private readonly IRecordStore store;
    private readonly StoreLock? storeLock;
    private readonly EmbeddedAddress? address;
    private readonly Socket? web;
    private readonly Eviction eviction = new();

    private SiloNode(SiloSettings settings, IRecordStore store, StoreLock? storeLock)
    {
        (this.store, this.storeLock) = (store, storeLock);
        NetworkSettings asked = settings.Network;
        IPAddress siloAddress = storeLock is null ? asked.Listen : IPAddress.Loopback;
        // Orleans can neither choose a port nor take a socket, so its two are given up again before it starts.
        using Socket siloPort = NetworkSettings.Claim(siloAddress, asked.SiloPort, "--port");
        using Socket gateway = NetworkSettings.Claim(siloAddress, asked.GatewayPort, "--gateway-port");
        web = asked.Dashboard ? NetworkSettings.Claim(asked.Listen, asked.DashboardPort, "--dashboard-port") : null;
        Network = asked with
        {
            SiloPort = NetworkSettings.PortOf(siloPort),
            GatewayPort = NetworkSettings.PortOf(gateway),
            DashboardPort = web is null ? null : NetworkSettings.PortOf(web),
        };
        address = storeLock is null ? null : new(Network.GatewayPort, Guid.NewGuid().ToString("N"), !settings.Work.FollowedOnly);
        host = web is null ? BuildPlain(Configure) : WebHost.Build(web, Network, inCluster: storeLock is null, Configure);

        void Configure(IHostApplicationBuilder builder)
        {
            builder.LeaveSignalsAlone();
            settings.Logging?.Invoke(builder.Logging);
            builder.UseOrleans(silo =>
            {
                silo.AddSflsGrains(store, settings.Kinds, settings.Cache, settings.Work);
                silo.Services.AddSingleton<IFatalErrorHandler>(eviction);
                if (address is null)
                {
                    silo.UseCluster((ClusterLocation)settings.Location, Network);
                }
                else
                {
                    silo.UseEmbedded(Network.SiloPort, address);
                }
            });
        }
    }

    /// <summary>The settings in force, with the ports that were chosen.</summary>
    public NetworkSettings Network { get; }

    public IServiceProvider Services => host.Services;

    public IGrainFactory Grains => Services.GetRequiredService<IGrainFactory>();

    /// <summary>Completes, with the reason, if the other silos declare this one dead. It can then only leave.</summary>
    public Task<string> Evicted => eviction.Task;

    /// <summary>Starts a silo. Null when the store is embedded and another process runs its silo.</summary>
    public static async Task<SiloNode?> TryStartAsync(SiloSettings settings, CancellationToken cancellation)
    {
        settings.Network.Check(settings.Location);
        StoreLock? storeLock = null;
        if (settings.Location is EmbeddedLocation embedded && (storeLock = StoreLock.TryTake(embedded)) is null)
        {
            return null;
        }

        IRecordStore? store = null;
        try
        {
            store = await settings.Location.OpenToWriteAsync();
            if (store is PostgresRecordStore cluster)
            {
                await TlsProbe.CheckAsync(await cluster.LiveSilosAsync(), settings.Network.TlsFolder);
            }

            return await StartAsync(settings, store, storeLock, cancellation);
        }
        catch
        {
            store?.Dispose();
            storeLock?.Dispose();
            throw;
        }
    }

    /// <summary>Waits until every other silo takes this one for a member, or has been dropped. False if this one is dropped.</summary>
    public async Task<bool> ConfirmMembershipAsync(Action<string> note, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        while (!Evicted.IsCompleted && Services.GetService<PeerWatch>() is { } watch && await watch.FindStrangersAsync() is [var first, ..])
        {
            if (waiting.Elapsed > TimeSpan.FromSeconds(2))
            {
                note($"The silo at {first.Endpoint} does not answer this one. Waiting until it does, or is dropped.");
                waiting.Reset();
            }

            await Task.Delay(50, cancellation);
        }

        return !Evicted.IsCompleted;
    }

    /// <summary>Checkpoints the running trials and leaves, in under 2 s when embedded and under 10 s in a cluster.</summary>
    public async ValueTask DisposeAsync()
    {
        bool embedded = storeLock is not null;
        storeLock?.Withdraw();
        if (!Evicted.IsCompleted)
        {
            await Bounded(host.Services.GetRequiredService<WorkerAgent>().StopAsync(), embedded ? EmbeddedSaving : ClusterSaving);
        }

        // All is saved by now, and an embedded silo has no peers to take leave of, so nobody waits for it to wind down.
        await Bounded(StopHostAsync(graceful: !embedded && !Evicted.IsCompleted), embedded ? TimeSpan.Zero : ClusterLeaving);
        store.Dispose();
        storeLock?.Dispose();
    }

    private static async Task<SiloNode> StartAsync(
        SiloSettings settings, IRecordStore store, StoreLock? storeLock, CancellationToken cancellation)
    {
        for (int attempt = 1; ; attempt++)
        {
            var node = new SiloNode(settings, store, storeLock);
            try
            {
                await node.host.StartAsync(cancellation).WaitAsync(cancellation);
                storeLock?.Publish(node.address!);
                return node;
            }
            catch (Exception failure)
            {
                await Bounded(node.StopHostAsync(graceful: false), TimeSpan.FromSeconds(1));
                cancellation.ThrowIfCancellationRequested();
                // Another process may take a port between our choosing and binding it.
                if (attempt == StartAttempts || failure.GetBaseException() is not SocketException)
                {
                    throw failure as StoreException
                        ?? new StoreException($"The silo could not start: {failure.GetBaseException().Message}", failure);
                }
            }
        }
    }

    private static IHost BuildPlain(Action<IHostApplicationBuilder> configure)
    {
        // An empty builder reads no settings files or environment variables, and watches no folder.
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        configure(builder);
        return builder.Build();
    }

    private static async Task Bounded(Task task, TimeSpan limit) =>
        await task.WaitAsync(limit).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private Task StopHostAsync(bool graceful) => Task.Run(async () =>
    {
        await host.StopAsync(new CancellationToken(canceled: !graceful)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        web?.Dispose();
        host.Dispose();
    });

    /// <summary>Orleans' own handler aborts the process with a core dump.</summary>
    private sealed class Eviction() : TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously), IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => true;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null) =>
            TrySetResult(context ?? exception?.Message ?? "unknown");
    }
}
