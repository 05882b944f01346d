using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Sfls.Algorithms;
using Sfls.Storage.Stores;

namespace Sfls.Silo.Security;

/// <summary>Where a silo listens, and what guards it there. A port of 0 is any that is free.</summary>
internal sealed record NetworkSettings
{
    public const string TokenVariable = "SFLS_DASHBOARD_TOKEN";
    public const int UsualDashboardPort = 8080, ShortestToken = 16;

    public IPAddress Listen { get; init; } = IPAddress.Loopback;

    /// <summary>The address that others reach this silo at, when it listens on all of its own.</summary>
    public IPAddress? Advertise { get; init; }

    public int SiloPort { get; init; }

    public int GatewayPort { get; init; }

    /// <summary>Whether to run the web server.</summary>
    public bool Dashboard { get; init; }

    /// <summary>Null for the usual port or, if that is taken, any.</summary>
    public int? DashboardPort { get; init; }

    public string? DashboardToken { get; init; }

    /// <summary>A folder that <see cref="Certificates"/> made.</summary>
    public string? TlsFolder { get; init; }

    public bool TrustedNetwork { get; init; }

    public bool ListensEverywhere => Listen.Equals(IPAddress.Any) || Listen.Equals(IPAddress.IPv6Any);

    /// <summary>
    /// Refuses, before anything is bound, settings that would let a stranger in. An embedded silo exposes only its web port.
    /// </summary>
    public void Check(StoreLocation location)
    {
        bool exposed = !IPAddress.IsLoopback(Listen);
        if (exposed && location is ClusterLocation && TlsFolder is null && !TrustedNetwork)
        {
            throw new InputException($"Anyone who can reach {Listen} could control this silo. Give --tls DIR (sfls certs DIR makes the "
                + "certificates), or --trusted-network if only your own machines can reach it.");
        }

        if (exposed && Dashboard && DashboardToken is null)
        {
            throw new InputException($"Anyone who can reach {Listen} could read the dashboard. Set {TokenVariable} to a secret.");
        }

        if (Dashboard && DashboardToken is { Length: < ShortestToken })
        {
            throw new InputException($"{TokenVariable} is too easy to guess: it needs at least {ShortestToken} characters.");
        }
    }

    public IPAddress AdvertisedAddress() => Advertise ?? (!ListensEverywhere ? Listen : NetworkInterface.GetAllNetworkInterfaces()
        .Where(adapter => adapter.OperationalStatus == OperationalStatus.Up)
        .SelectMany(adapter => adapter.GetIPProperties().UnicastAddresses, (_, unicast) => unicast.Address)
        .FirstOrDefault(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address))
        ?? throw new InputException("This machine's address could not be worked out. Give it with --advertise."));

    /// <summary>Binds and listens, which is the only way to be sure of a port.</summary>
    public static Socket Claim(IPAddress address, int? port, string option)
    {
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(address, port ?? UsualDashboardPort));
            socket.Listen();
            return socket;
        }
        catch (SocketException failure)
        {
            socket.Dispose();
            return failure.SocketErrorCode != SocketError.AddressAlreadyInUse
                ? throw new InputException($"Cannot listen on {new IPEndPoint(address, port ?? UsualDashboardPort)}: {failure.Message}.")
                : port is null ? Claim(address, 0, option)
                : throw new InputException($"Port {port} is in use. Choose another with {option}.");
        }
    }

    public static int PortOf(Socket socket) => ((IPEndPoint)socket.LocalEndPoint!).Port;

    // A record would print the token.
    public override string ToString() => Listen.ToString();
}
