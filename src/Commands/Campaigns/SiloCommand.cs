using System.CommandLine;
using System.Net;
using Sfls.Algorithms;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Grains.Storage;
using Sfls.Silo.Hosting;
using Sfls.Silo.Security;
using Sfls.Silo.Web;

namespace Sfls.Commands.Campaigns;

/// <summary><c>sfls silo</c>: a long-lived node, which works on every running campaign of its store.</summary>
internal sealed class SiloCommand
{
    public const string ListenVariable = "SFLS_LISTEN";
    private const int UsualPort = 11111, UsualGatewayPort = 30000;
    private static readonly TimeSpan RejoinPause = TimeSpan.FromSeconds(5);

    private readonly Option<int?> port = Port("--port", $"other silos. Default: any on loopback, and {UsualPort} beyond it.");
    private readonly Option<int?> gatewayPort = Port(
        "--gateway-port", $"clients. Default: any on loopback, and {UsualGatewayPort} beyond it.");
    private readonly Option<int?> dashboardPort =
        Port("--dashboard-port",
            $"the dashboard, /health and /metrics. Default: {NetworkSettings.UsualDashboardPort}, or any if that is taken.");
    private readonly Option<string> listen =
        new("--listen") { HelpName = "IP", Description = $"The address to listen on. Default: {ListenVariable}, or 127.0.0.1." };
    private readonly Option<string> advertise =
        new("--advertise") { HelpName = "IP", Description = "The address that others reach this silo at, if that differs." };
    private readonly Option<bool> trusted =
        new("--trusted-network") { Description = "Listen beyond loopback without --tls: only your machines can reach this one." };
    private readonly Option<int?> cache =
        new("--cache-mb") { HelpName = "N", Description = "The bound on parsed data kept in memory. Default: a quarter of it." };
    private readonly Option<bool> json = Verb.JsonOption();
    private readonly CommandContext context;
    private readonly SessionOptions options;
    private readonly Verb command;

    private SiloCommand(CommandContext context)
    {
        this.context = context;
        command = new("silo", "Runs a node that works on a store's campaigns until it is stopped, and serves the dashboard.",
            "silo", "silo --cluster \"Host=db;Username=sfls\" --listen 0.0.0.0 --tls certs")
        {
            port, gatewayPort, dashboardPort, listen, advertise, trusted, cache, json,
        };
        options = new(command, computes: true);
        command.SetAction((parsed, _) => RunAsync(parsed));
    }

    public static Command Create(CommandContext context) => new SiloCommand(context).command;

    private static Option<int?> Port(string name, string purpose) =>
        new(name) { HelpName = "N", Description = $"The port for {purpose}" };

    private static IPAddress? Address(string? text, string option) => text switch
    {
        null => null,
        "localhost" => IPAddress.Loopback,
        _ when text.AsSpan().ContainsAny('.', ':') && IPAddress.TryParse(text, out IPAddress? address) => address,
        _ => throw new InputException($"{option} needs an IP address, such as 10.0.0.5, and '{text}' is not one."),
    };

    private async Task<int> RunAsync(ParseResult parsed)
    {
        CancellationToken stop = context.Cancellation;
        SiloSettings settings = Settings(parsed);
        await using SiloNode node = await StartAsync(settings, stop);
        Announce(node.Network, settings, parsed.GetValue(json));
        await Task.WhenAny(node.Evicted, Task.Delay(Timeout.Infinite, stop));
        if (node.Evicted.IsCompleted)
        {
            throw new StoreException("The cluster has given this silo up for dead, and its trials have moved to others. "
                + $"Start it again to rejoin. Orleans says: {(await node.Evicted).Split(['\n', '!'])[0]}.");
        }

        context.Note("Saving the running trials and leaving.");
        return ExitStatus.Done;
    }

    private SiloSettings Settings(ParseResult parsed)
    {
        SiloSettings settings = options.Settings(parsed, context);
        IPAddress address = Address(parsed.GetValue(listen) ?? StoreOptions.Variable(ListenVariable), listen.Name) ?? IPAddress.Loopback;
        // Clients and peers find the ports in the database, so only a firewall needs them to be fixed.
        bool local = IPAddress.IsLoopback(address);
        return settings with
        {
            Network = settings.Network with
            {
                Listen = address,
                Advertise = Address(parsed.GetValue(advertise), advertise.Name),
                TrustedNetwork = parsed.GetValue(trusted),
                DashboardToken = StoreOptions.Variable(NetworkSettings.TokenVariable),
                SiloPort = Given(port) ?? (local ? 0 : UsualPort),
                GatewayPort = Given(gatewayPort) ?? (local ? 0 : UsualGatewayPort),
                Dashboard = true,
                DashboardPort = Given(dashboardPort),
            },
            Work = settings.Work with { FollowedOnly = false },
            Cache = parsed.GetValue(cache) is { } megabytes
                ? new((long)SessionOptions.InRange(megabytes, cache.Name, 1, int.MaxValue) << 20)
                : settings.Cache,
            Logging = logging => SiloLogs.AddTo(logging, asJson: !context.ErrorIsTerminal),
        };

        int? Given(Option<int?> option) =>
            parsed.GetValue(option) is { } given ? SessionOptions.InRange(given, option.Name, 0, IPEndPoint.MaxPort) : null;
    }

    private async Task<SiloNode> StartAsync(SiloSettings settings, CancellationToken stop)
    {
        for (bool told = false; ; told = true, await Task.Delay(200, stop))
        {
            if (await SiloNode.TryStartAsync(settings, stop) is not { } node)
            {
                context.Note(told ? [] : [$"Another sfls is running {settings.Location}. Waiting for it to leave."]);
                continue;
            }

            bool joined = false;
            try
            {
                if (joined = await node.ConfirmMembershipAsync(remark => context.Note(remark), stop))
                {
                    return node;
                }
            }
            finally
            {
                await (joined ? default : node.DisposeAsync());
            }

            context.Note("The other silos cannot reach this one, and have dropped it. Check --advertise and the network. Joining again.");
            await Task.Delay(RejoinPause, stop);
        }
    }

    private void Announce(NetworkSettings network, SiloSettings settings, bool asJson)
    {
        context.Note($"The silo is ready on {settings.Location}, with {Wording.Count(settings.Work.Workers, "worker")}. "
            + WebHost.Directions(WebHost.Address(network)));
        if (asJson)
        {
            context.WriteJson(writer =>
            {
                writer.WriteNumber("port", network.SiloPort);
                writer.WriteNumber("gateway_port", network.GatewayPort);
                writer.WriteString("dashboard", WebHost.Address(network));
                writer.WriteNumber("workers", settings.Work.Workers);
            });
        }
    }
}
