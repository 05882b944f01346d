using System.CommandLine;
using System.Net;
using Sfls.Algorithms;
using Sfls.Commands.Shared;
using Sfls.Grains.Storage;
using Sfls.Silo.Security;
using Sfls.Silo.Web;

namespace Sfls.Commands.Campaigns;

/// <summary>Small helpers for running a cluster: <c>sfls certs</c> and <c>sfls health</c>.</summary>
internal static class OperatorCommands
{
    private const int UsualDays = 3650, MostDays = 36500;

    public static Command Certs(CommandContext context)
    {
        Argument<string> folder = new("DIR") { Description = "Where to write them." };
        Option<int?> days = new("--days") { HelpName = "N", Description = $"How long they last. Default: {UsualDays}." };
        Verb command = new("certs", "Makes the certificates for a cluster's mutual TLS.", "certs certs") { folder, days };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(folder);
            try
            {
                Certificates.Create(path, SessionOptions.InRange(parsed.GetValue(days) ?? UsualDays, days.Name, 1, MostDays));
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
            {
                throw new InputException($"Cannot write certificates to '{path}': {failure.Message}");
            }

            context.Print($"Copy {path} to every silo and client, and give each --tls. Whoever has the folder can use the cluster.");
            return ExitStatus.Done;
        });
        return command;
    }

    public static Command Health(CommandContext context)
    {
        Option<int?> port =
            new("--dashboard-port") { HelpName = "N", Description = $"The silo's. Default: {NetworkSettings.UsualDashboardPort}." };
        Option<string> host = new("--host")
        {
            HelpName = "HOST",
            Description = $"The silo's address or name. Default: the address in {SiloCommand.ListenVariable}, or 127.0.0.1.",
        };
        Verb command = new(
            "health", "Asks a silo whether it can work. For containers, which have no curl.", "health", "health --host 10.0.0.5")
        {
            port, host,
        };
        command.SetAction(async (parsed, _) =>
        {
            int number = SessionOptions.InRange(
                parsed.GetValue(port) ?? NetworkSettings.UsualDashboardPort, port.Name, 1, IPEndPoint.MaxPort);
            Uri address = new UriBuilder("http", HostName(parsed.GetValue(host)), number, WebHost.HealthPath).Uri;
            using var client = new HttpClient(new HttpClientHandler { UseProxy = false, AllowAutoRedirect = false });
            client.Timeout = TimeSpan.FromSeconds(4);
            try
            {
                using HttpResponseMessage answer = await client.GetAsync(address, CancellationToken.None);
                context.Print(await answer.Content.ReadAsStringAsync(CancellationToken.None));
                return answer.IsSuccessStatusCode ? ExitStatus.Done : ExitStatus.Failed;
            }
            catch (Exception failure) when (failure is HttpRequestException or TaskCanceledException)
            {
                throw new StoreException($"No silo answers on port {number} of {address.Host}.", failure);
            }
        });
        return command;
    }

    private static string HostName(string? given) => (given ?? StoreOptions.Variable(SiloCommand.ListenVariable)) switch
    {
        null or "0.0.0.0" => "127.0.0.1",
        "::" => "::1",
        var name when Uri.CheckHostName(name) != UriHostNameType.Unknown => name,
        var name => throw new InputException($"--host needs an address or a name, with no port, and '{name}' is not one."),
    };
}
