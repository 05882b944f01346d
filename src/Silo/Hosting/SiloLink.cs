using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Sfls.Silo.Security;
using Sfls.Storage.Stores;

namespace Sfls.Silo.Hosting;

/// <summary>An Orleans client of silos in other processes.</summary>
internal sealed class SiloLink : IAsyncDisposable
{
    private readonly TaskCompletionSource lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly IHost host;

    private SiloLink(Action<IClientBuilder> locate)
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.LeaveSignalsAlone();
        builder.Services.CarryExceptions();
        builder.UseOrleansClient(client => locate(client
            .Configure<GatewayOptions>(options => options.GatewayListRefreshPeriod = TimeSpan.FromSeconds(2))
            .Configure<ConnectionOptions>(options => options.OpenConnectionTimeout = TimeSpan.FromSeconds(5))
            .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
            .AddClusterConnectionLostHandler((_, _) => lost.TrySetResult())));
        host = builder.Build();
    }

    public IGrainFactory Grains => host.Services.GetRequiredService<IGrainFactory>();

    /// <summary>Completes when the last connection to a silo breaks.</summary>
    public Task Lost => lost.Task;

    public static Task<SiloLink?> TryConnectAsync(EmbeddedAddress address, CancellationToken cancellation) => TryConnectAsync(
        client => client.UseStaticClustering(new IPEndPoint(IPAddress.Loopback, address.GatewayPort))
            .Configure<ClusterOptions>(options => (options.ServiceId, options.ClusterId) = (SiloSetup.ServiceId, address.ClusterId)),
        cancellation);

    public static Task<SiloLink?> TryConnectAsync(ClusterLocation cluster, string? tlsFolder, CancellationToken cancellation)
    {
        string connection = cluster.ConnectionString;
        return TryConnectAsync(Locate, cancellation);

        void Locate(IClientBuilder client)
        {
            client.Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = SiloSetup.ServiceId)
                .UseAdoNetClustering(options => (options.Invariant, options.ConnectionString) = (SiloSetup.AdoNetInvariant, connection));
            if (tlsFolder is not null)
            {
                client.UseTls(Certificates.Load(tlsFolder));
            }
        }
    }

    public async ValueTask DisposeAsync() => await Task.Run(async () =>
    {
        await host.StopAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        host.Dispose();
    }).WaitAsync(TimeSpan.FromMilliseconds(250)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static async Task<SiloLink?> TryConnectAsync(Action<IClientBuilder> locate, CancellationToken cancellation)
    {
        var link = new SiloLink(locate);
        Task connecting = link.host.StartAsync(cancellation).WaitAsync(TimeSpan.FromSeconds(12), cancellation);
        await connecting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (connecting.IsCompletedSuccessfully)
        {
            return link;
        }

        await link.DisposeAsync();
        cancellation.ThrowIfCancellationRequested();
        return null;
    }
}
