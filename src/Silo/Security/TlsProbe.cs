using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using Sfls.Algorithms;

namespace Sfls.Silo.Security;

/// <summary>Shakes hands with a cluster's silos before joining them. Orleans would retry for minutes, and never name the cause.</summary>
internal static class TlsProbe
{
    private const int SilosAsked = 3;
    private static readonly TimeSpan Greeting = TimeSpan.FromMilliseconds(300), Patience = TimeSpan.FromSeconds(3);

    /// <exception cref="InputException">A live silo's TLS does not agree with this one's.</exception>
    public static async Task CheckAsync(IEnumerable<IPEndPoint> silos, string? folder)
    {
        TlsOptions? own = null;
        if (folder is not null)
        {
            Certificates.Load(folder)(own = new());
        }

        string?[] faults = await Task.WhenAll(silos.Take(SilosAsked).Select(async silo =>
            await FindFaultAsync(silo, own) is { } fault ? $"The cluster's silo at {silo} {fault}" : null));
        if (Array.Find(faults, fault => fault is not null) is { } first)
        {
            throw new InputException($"{first} Give every silo a copy of the same --tls folder, or give none of them one.");
        }
    }

    /// <summary>Null if all is well, and also if the silo does not answer, which is no matter of TLS.</summary>
    private static async Task<string?> FindFaultAsync(IPEndPoint silo, TlsOptions? own)
    {
        using CancellationTokenSource patience = new(Patience);
        using Socket socket = new(silo.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        bool? trusted = null;
        try
        {
            // Without TLS, a silo speaks first.
            await socket.ConnectAsync(silo, patience.Token);
            if (await Task.Run(() => socket.Poll(Greeting, SelectMode.SelectRead)))
            {
                return own is not null && socket.Available > 0 ? "does not use TLS, and this one does." : null;
            }

            await using SslStream tls = new(new NetworkStream(socket));
            SslClientAuthenticationOptions options = new()
            {
                TargetHost = Certificates.Name,
                LocalCertificateSelectionCallback = (_, _, _, _, _) => own?.LocalCertificate!,
                RemoteCertificateValidationCallback = (_, remote, chain, errors) =>
                    (trusted = remote is X509Certificate2 shown && own?.RemoteCertificateValidation!(shown, chain, errors) == true).Value,
            };
            await tls.AuthenticateAsClientAsync(options, patience.Token);
            if (await tls.ReadAsync(new byte[1], patience.Token) > 0)
            {
                return null;
            }
        }
        catch (OperationCanceledException)
        {
            return null;
        }
        catch (Exception failure) when (failure is SocketException or IOException or AuthenticationException)
        {
            // What it showed before it failed tells the cause.
        }

        return trusted is null ? null
            : own is null ? "uses TLS, and this one does not."
            : trusted.Value ? "refuses this silo's TLS certificate."
            : "has a TLS certificate from another authority than this silo's.";
    }
}
