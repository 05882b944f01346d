using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Runtime.GrainDirectory;
using Orleans.Serialization;
using Orleans.Storage;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Grains;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Grains.Trials;
using Sfls.Grains.Workers;
using Sfls.Silo.Security;
using Sfls.Storage.Records;
using Sfls.Storage.Stores;

namespace Sfls.Silo.Hosting;

/// <summary>Configures Orleans: what every silo has, and what the embedded and clustered ones add.</summary>
internal static class SiloSetup
{
    public const string ServiceId = "sfls", AdoNetInvariant = "Npgsql";
    private const string Provider = "records";

    public static ISiloBuilder AddSflsGrains(
        this ISiloBuilder silo, IRecordStore store, ProblemKinds kinds, DataCache cache, WorkerSettings work)
    {
        silo.Services.AddSingleton(store).AddSingleton(kinds).AddSingleton(cache).AddSingleton(work)
            .AddSingleton<StoreHealth>().AddSingleton<StoredData>().AddSingleton<TrialServices>()
            .AddSingleton<WorkerPool>().AddSingleton<WorkerAgent>().AddSingleton<TrialMetrics>().AddMetrics()
            .AddSingleton(services => ActivatorUtilities.CreateInstance<GrainRecords>(
                services, services.GetKeyedService<IGrainStorage>(Provider) ?? new RecordGrainStorage(store)));
        silo.Services.CarryExceptions();
        // Orleans' own cache of addresses, registered so that the agent can reach it.
        silo.Configure<GrainDirectoryOptions>(options => options.CachingStrategy = GrainDirectoryOptions.CachingStrategyType.Custom)
            .Services.AddSingleton(services => GrainDirectoryCacheFactory.CreateGrainDirectoryCache(services, new()));
        return silo.AddStartupTask((services, _) =>
        {
            services.GetRequiredService<WorkerAgent>().Start();
            return Task.CompletedTask;
        });
    }

    public static void UseEmbedded(this ISiloBuilder silo, int siloPort, EmbeddedAddress address) =>
        silo.UseLocalhostClustering(siloPort, address.GatewayPort, serviceId: ServiceId, clusterId: address.ClusterId);

    public static void UseCluster(this ISiloBuilder silo, ClusterLocation cluster, NetworkSettings network)
    {
        string connection = cluster.ConnectionString;
        silo.Configure<ClusterOptions>(options => options.ClusterId = options.ServiceId = ServiceId)
            .UseAdoNetClustering(options => (options.Invariant, options.ConnectionString) = (AdoNetInvariant, connection))
            .UseAdoNetReminderService(options => (options.Invariant, options.ConnectionString) = (AdoNetInvariant, connection))
            .AddAdoNetGrainStorage(Provider, (AdoNetGrainStorageOptions options) =>
            {
                (options.Invariant, options.ConnectionString) = (AdoNetInvariant, connection);
                (options.GrainStorageSerializer, options.DeleteStateOnClear) = (new AsIs(), true);
            })
            .Configure<EndpointOptions>(options =>
            {
                (options.AdvertisedIPAddress, options.SiloPort, options.GatewayPort) =
                    (network.AdvertisedAddress(), network.SiloPort, network.GatewayPort);
                options.SiloListeningEndpoint = new IPEndPoint(network.Listen, network.SiloPort);
                options.GatewayListeningEndpoint = new IPEndPoint(network.Listen, network.GatewayPort);
            })
            .Configure<ClusterMembershipOptions>(options =>
            {
                // Orleans' defaults take a minute to drop a frozen silo, and nearly two to let a restarted lone one back in.
                options.ProbeTimeout = options.MinProbeTimeout = TimeSpan.FromSeconds(1.5);
                options.MaxProbeTimeout = TimeSpan.FromSeconds(3);
                options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(2);
                options.TableRefreshTimeout = TimeSpan.FromSeconds(3);
            });
        silo.AddGrainService<Pulse>().Services.AddSingleton<PulseClient>().AddSingleton<PeerWatch>()
            .AddHostedService(services => services.GetRequiredService<PeerWatch>()).AddHostedService<StoreWatch>();
        if (network.TlsFolder is { } folder)
        {
            silo.UseTls(Certificates.Load(folder));
        }
    }

    /// <summary>Orleans can otherwise send only .NET's own exceptions, and logs an error of its own in place of any other.</summary>
    public static void CarryExceptions(this IServiceCollection services) => services.Configure<ExceptionSerializationOptions>(
        options => options.SupportedNamespacePrefixes.UnionWith(["Sfls", "Npgsql"]));

    /// <summary>Takes signals away from a host: the command decides what Ctrl-C means.</summary>
    public static void LeaveSignalsAlone(this IHostApplicationBuilder builder) =>
        builder.Services.AddSingleton<IHostLifetime, Unmanaged>();

    private sealed class Unmanaged : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }

    private sealed class AsIs : IGrainStorageSerializer
    {
        public BinaryData Serialize<T>(T? input) => new(((Payload)(object)input!).Bytes);

        public T Deserialize<T>(BinaryData input) => (T)(object)new Payload { Bytes = input.ToArray() };
    }
}
