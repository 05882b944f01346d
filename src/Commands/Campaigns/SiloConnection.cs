using System.Diagnostics;
using Sfls.Grains.Contracts;
using Sfls.Grains.Storage;
using Sfls.Silo.Hosting;
using Sfls.Silo.Web;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Stores;

namespace Sfls.Commands.Campaigns;

/// <summary>
/// A command's line to the grains, which mends itself. In a cluster it is a client. On an embedded store it runs the silo,
/// or is a client of the process that does, and takes over when that one leaves.
/// </summary>
internal sealed class SiloConnection(SiloSettings settings, Action<string> note) : IAsyncDisposable
{
    private const int MostFailuresAtHome = 5;
    private static readonly TimeSpan FirstContact = TimeSpan.FromSeconds(11),
        Outage = TimeSpan.FromMinutes(5), Pause = TimeSpan.FromMilliseconds(200);

    private SiloNode? node;
    private SiloLink? link;
    private bool everConnected;

    /// <summary>Whether a silo goes on with running campaigns after this process has left.</summary>
    public bool CarriesOn { get; private set; }

    /// <summary>Makes a call that is safe to repeat, until it gets through.</summary>
    public async Task<T> CallAsync<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellation)
    {
        var failing = new Stopwatch();
        for (int failures = 1; ; failures++)
        {
            IGrainFactory grains = node?.Grains ?? link?.Grains ?? await ConnectAsync(cancellation);
            try
            {
                Task<T> answer = call(grains);
                return await Task.WhenAny(answer, link?.Lost ?? answer).WaitAsync(cancellation) == answer
                    ? await answer
                    : throw new IOException("the connection was lost");
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested)
            {
                failing.Start();
                if (node is null || failure is TimeoutException ? failing.Elapsed > Outage : failures >= MostFailuresAtHome)
                {
                    throw new StoreException($"The silo of {settings.Location} keeps failing: {failure.Message}", failure);
                }
            }

            if (link is not null && (link.Lost.IsCompleted || failures % 3 == 0))
            {
                await link.DisposeAsync();
                link = null;
            }

            await Task.Delay(Pause, cancellation);
        }
    }

    /// <summary>Makes a call once, on the line as it is, for an answer that can be done without.</summary>
    public async Task<T?> TryAsync<T>(Func<IGrainFactory, Task<T?>> call) where T : class
    {
        Task<T?> answer = Task.Run(() => (node?.Grains ?? link?.Grains) is { } grains ? call(grains) : Task.FromResult<T?>(null));
        await ((Task)answer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return answer.IsCompletedSuccessfully ? answer.Result : null;
    }

    public async ValueTask DisposeAsync()
    {
        await (link?.DisposeAsync() ?? default);
        await (node?.DisposeAsync() ?? default);
        (link, node) = (null, null);
    }

    private async Task<IGrainFactory> ConnectAsync(CancellationToken cancellation)
    {
        bool told = false;
        using AwakeClock clock = new();
        for (; ; await Task.Delay(Pause, cancellation))
        {
            string? obstacle = settings.Location is ClusterLocation cluster
                ? await TryClusterAsync(cluster, clock, cancellation)
                : await TryEmbeddedAsync((EmbeddedLocation)settings.Location, cancellation);
            if (obstacle is null)
            {
                if (link is not null && settings.Network.Dashboard && !everConnected)
                {
                    note(await TryAsync(grains => grains.Catalog().Dashboard()) is { } address
                        ? WebHost.Directions(address)
                        : "The silo that is running serves no dashboard. Start that one with --dashboard.");
                }

                everConnected = true;
                return node?.Grains ?? link!.Grains;
            }

            if (settings.Location is ClusterLocation && clock.Elapsed > (everConnected ? Outage : FirstContact))
            {
                throw new StoreException(obstacle + (everConnected ? " The campaign is safe, and goes on when a silo is back." : ""));
            }

            if (!told && clock.Elapsed > TimeSpan.FromSeconds(2) && (everConnected || settings.Location is EmbeddedLocation))
            {
                note(obstacle + " Waiting.");
                told = true;
            }
        }
    }

    private async Task<string?> TryClusterAsync(ClusterLocation cluster, AwakeClock clock, CancellationToken cancellation)
    {
        TimeSpan limit = everConnected ? Outage : FirstContact + TimeSpan.FromSeconds(1) - clock.Elapsed, pausedBefore = clock.Paused;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(limit > Pause ? limit : Pause);
        try
        {
            using CampaignReader reader = await CampaignReader.OpenAsync(cluster).WaitAsync(deadline.Token);
            if (reader.AtRest)
            {
                return $"No silo is running on {cluster}, so nothing can carry a campaign on. Start one with 'sfls silo'.";
            }

            link = await SiloLink.TryConnectAsync(cluster, settings.Network.TlsFolder, deadline.Token);
        }
        catch (StoreException failure) when (everConnected || clock.Paused > pausedBefore)
        {
            return failure.Message;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            link = null;
        }

        CarriesOn = true;
        return link is not null ? null : $"No silo of {cluster} answers. Check that one is running, that its gateway port can be "
            + "reached from here, and that both sides have the same --tls, or neither.";
    }

    private async Task<string?> TryEmbeddedAsync(EmbeddedLocation store, CancellationToken cancellation)
    {
        CarriesOn = false;
        if ((node = await SiloNode.TryStartAsync(settings, cancellation)) is not null)
        {
            if (node.Network.Dashboard)
            {
                note(WebHost.Directions(WebHost.Address(node.Network)));
            }

            return null;
        }

        if (StoreLock.ReadAddress(store) is not { } address || (link = await SiloLink.TryConnectAsync(address, cancellation)) is null)
        {
            return $"Another sfls is using {store}, and does not answer yet.";
        }

        CarriesOn = address.ServesAll;
        if (settings.Work.Workers > 0)
        {
            note($"Another sfls is running {store}, so this sweep shares its workers.");
        }

        return null;
    }
}
