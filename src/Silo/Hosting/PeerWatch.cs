using System.Net.Sockets;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Sfls.Grains.Contracts;

namespace Sfls.Silo.Hosting;

/// <summary>
/// Drops a silo whose process has gone, without waiting for Orleans' probes to time out. The proof is that its machine refuses the
/// connection, which a silo that is only busy, frozen or out of reach never causes.
/// </summary>
internal sealed partial class PeerWatch(
    IClusterMembershipService membership, ILocalSiloDetails local, PulseClient pulses, ILogger<PeerWatch> logger) : BackgroundService
{
    private const int PeersWatched = 3;
    private static readonly TimeSpan Period = TimeSpan.FromMilliseconds(250), Patience = TimeSpan.FromSeconds(1);

    /// <summary>The other active silos, from the one after this, so that each is watched by a few.</summary>
    private List<SiloAddress> Peers => [.. membership.CurrentSnapshot.Members.Values
        .Where(member => member.Status == SiloStatus.Active && !member.SiloAddress.Equals(local.SiloAddress))
        .Select(member => member.SiloAddress).OrderBy(silo => silo.CompareTo(local.SiloAddress) < 0).ThenBy(silo => silo)];

    /// <summary>The active silos that do not answer, or do not yet take this one for a member. They would vote it out.</summary>
    public async Task<List<SiloAddress>> FindStrangersAsync()
    {
        List<SiloAddress> peers = Peers;
        bool?[] answers = await Task.WhenAll(peers.Select(AskAsync));
        return [.. peers.Where((_, i) => answers[i] != true)];
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using PeriodicTimer timer = new(Period);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (membership.CurrentSnapshot.GetSiloStatus(local.SiloAddress) == SiloStatus.Active)
            {
                // A failure to reach the membership table is met again at the next tick.
                await ((Task)Task.WhenAll(Peers.Take(PeersWatched).Select(WatchAsync)))
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private static async Task<bool> RefusesAsync(SiloAddress peer)
    {
        using Socket socket = new(peer.Endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        using CancellationTokenSource patience = new(Patience);
        try
        {
            await socket.ConnectAsync(peer.Endpoint, patience.Token);
            return false;
        }
        catch (Exception failure) when (failure is SocketException or OperationCanceledException)
        {
            return failure is SocketException { SocketErrorCode: SocketError.ConnectionRefused };
        }
    }

    private async Task WatchAsync(SiloAddress peer)
    {
        if (await AskAsync(peer) is null && await RefusesAsync(peer) && await membership.TryKill(peer))
        {
            LogGone(peer.Endpoint.ToString());
        }
    }

    /// <summary>Null if the call fails.</summary>
    private async Task<bool?> AskAsync(SiloAddress peer)
    {
        Task<bool> answer = Task.Run(() => pulses.Of(peer).Knows(local.SiloAddress));
        await ((Task)answer).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return answer.IsCompletedSuccessfully ? answer.Result : null;
    }

    [LoggerMessage(20, LogLevel.Warning, "The silo at {Silo} refuses connections, so it has gone. Its work moves to the others")]
    private partial void LogGone(string silo);
}
