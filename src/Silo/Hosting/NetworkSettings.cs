using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Sfls.Algorithms;
using Sfls.Silo.Storage;

namespace Sfls.Silo.Hosting;

/// <summary>A port that is either insisted on, or only preferred to any other free one. Zero is any.</summary>
internal readonly record struct Port(int Number, bool Insist = false)
{
    /// <summary>The port to bind. Orleans cannot choose one for itself.</summary>
    public Port Claim(IPAddress address, string option)
    {
        try
        {
            using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(address, Number));
            return new(((IPEndPoint)socket.LocalEndPoint!).Port);
        }
        catch (SocketException failure) when (failure.SocketErrorCode == SocketError.AddressAlreadyInUse)
        {
            return Insist ? throw new InputException($"Port {Number} is in use. Choose another with {option}.") : default(Port).Claim(address, option);
        }
        catch (SocketException failure)
        {
            throw new InputException($"Cannot listen on {new IPEndPoint(address, Number)}: {failure.Message}.");
        }
    }
}

/// <summary>Where a silo listens, and what guards it there.</summary>
internal sealed record NetworkSettings
{
    public const string TokenVariable = "SFLS_DASHBOARD_TOKEN";
    public const int UsualDashboardPort = 8080, ShortestToken = 16;

    public IPAddress Listen { get; init; } = IPAddress.Loopback;

    /// <summary>The address that others reach this silo at, when it listens on all of its own.</summary>
    public IPAddress? Advertise { get; init; }

    public Port SiloPort { get; init; }

    public Port GatewayPort { get; init; }

    /// <summary>Null for no web server.</summary>
    public Port? DashboardPort { get; init; }

    public string? DashboardToken { get; init; }

    /// <summary>A folder that <see cref="Certificates"/> made.</summary>
    public string? TlsFolder { get; init; }

    public bool TrustedNetwork { get; init; }

    public bool ListensEverywhere => Listen.Equals(IPAddress.Any) || Listen.Equals(IPAddress.IPv6Any);

    /// <summary>Refuses, before anything is bound, settings that would let a stranger in. An embedded silo exposes only its web port.</summary>
    public void Check(StoreLocation location)
    {
        bool exposed = !IPAddress.IsLoopback(Listen);
        if (exposed && location is ClusterLocation && TlsFolder is null && !TrustedNetwork)
        {
            throw new InputException($"Anyone who can reach {Listen} could control this silo. Give --tls DIR (sfls certs DIR makes the "
                + "certificates), or --trusted-network if only your own machines can reach it.");
        }

        if (exposed && DashboardPort is not null && DashboardToken is null)
        {
            throw new InputException($"Anyone who can reach {Listen} could read the dashboard. Set {TokenVariable} to a secret.");
        }

        if (DashboardPort is not null && DashboardToken is { Length: < ShortestToken })
        {
            throw new InputException($"{TokenVariable} is too easy to guess: it needs at least {ShortestToken} characters.");
        }
    }

    public IPAddress AdvertisedAddress() => Advertise ?? (!ListensEverywhere ? Listen : NetworkInterface.GetAllNetworkInterfaces()
        .Where(adapter => adapter.OperationalStatus == OperationalStatus.Up)
        .SelectMany(adapter => adapter.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
        .FirstOrDefault(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address))
        ?? throw new InputException("This machine's address could not be worked out. Give it with --advertise."));

    // A record would print the token.
    public override string ToString() => Listen.ToString();
}
