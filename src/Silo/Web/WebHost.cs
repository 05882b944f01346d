using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Dashboard;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Silo.Security;
using Sfls.Storage.Records;

namespace Sfls.Silo.Web;

/// <summary>A silo's web server: the Orleans dashboard, the campaign pages, the metrics and the health check.</summary>
internal static class WebHost
{
    public const string HealthPath = "/health";

    public static string Address(NetworkSettings network) =>
        $"http://{new IPEndPoint(network.ListensEverywhere ? IPAddress.Loopback : network.Listen, network.DashboardPort!.Value)}/";

    public static string Directions(string address) =>
        $"Your campaigns are at {address}campaigns and the Orleans dashboard is at {address}";

    public static IHost Build(Socket socket, NetworkSettings network, bool inCluster, Action<IHostApplicationBuilder> configure)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(server => server.Listen(socket.LocalEndPoint!))
            .UseSockets(transport => transport.CreateBoundListenSocket = _ => socket);
        builder.Services.AddRouting().AddSingleton<MetricsEndpoint>().AddSingleton<PageEndpoints>().AddSingleton(new DashboardAddress(
            inCluster && network.ListensEverywhere ? Address(network with { Listen = network.AdvertisedAddress() }) : Address(network)));
        configure(builder);
        builder.UseOrleans(silo => silo.AddDashboard()
            // The metrics must be listening before the first trial runs.
            .AddStartupTask(
                (services, _) => Task.FromResult(services.GetRequiredService<MetricsEndpoint>()), ServiceLifecycleStage.Active - 1));

        WebApplication app = builder.Build();
        app.Use(new DashboardGuard(network.DashboardToken).InvokeAsync);
        app.Use(DashboardLink.InvokeAsync);
        app.MapGet(HealthPath, ReportHealthAsync);
        app.MapGet(MetricsEndpoint.Path, context => context.RequestServices.GetRequiredService<MetricsEndpoint>().WriteAsync(context));
        app.Services.GetRequiredService<PageEndpoints>().Map(app);
        SteeringEndpoints.Map(app, app.Services.GetRequiredService<IGrainFactory>());
        app.MapOrleansDashboard();
        return app;
    }

    /// <summary>Open to all, for container probes, so it says nothing but whether the silo can work.</summary>
    private static async Task ReportHealthAsync(HttpContext context)
    {
        IServiceProvider services = context.RequestServices;
        Task probe = Task.Run(() => services.GetRequiredService<IRecordStore>().ReadAsync(RecordId.Header("")));
        await probe.WaitAsync(TimeSpan.FromSeconds(2)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        bool member = services.GetRequiredService<ISiloStatusOracle>().CurrentStatus == SiloStatus.Active;
        bool storing = probe.IsCompletedSuccessfully && services.GetRequiredService<StoreHealth>().Trouble(TimeSpan.Zero) is null;
        string? problem = !member ? "not in the cluster" : !storing ? "store failing" : null;
        context.Response.StatusCode = problem is null ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        context.Response.ContentType = "text/plain";
        await context.Response.WriteAsync(problem ?? "healthy");
    }
}
