using System.CommandLine;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Grains.Workers;
using Sfls.Silo.Hosting;

namespace Sfls.Commands.Shared;

/// <summary>The options of a command that talks to a silo or runs one: the store, --tls and, if it computes, --workers.</summary>
internal sealed class SessionOptions
{
    public const int MostWorkers = 4096;
    private const string TlsVariable = "SFLS_TLS";

    private readonly Option<string> tls = new("--tls")
    {
        HelpName = "DIR",
        Description = $"The cluster's certificates, from 'sfls certs'. Default: {TlsVariable}.",
    };

    private readonly Option<int?>? workers;

    public SessionOptions(Command command, bool computes)
    {
        Store = new StoreOptions(command);
        command.Add(tls);
        if (computes)
        {
            command.Add(
                workers = new("--workers") { HelpName = "N", Description = "How many trials to compute at once. Default: the cores." });
        }
    }

    public StoreOptions Store { get; }

    public static int InRange(int value, string option, int least, int most) => value >= least && value <= most
        ? value
        : throw new InputException($"{option} must be from {least} to {most}, not {value}.");

    public bool NamesWorkers(ParseResult parsed) => workers is not null && parsed.GetValue(workers) is not null;

    /// <summary>Where to connect, and the silo to start if the store is embedded and has none.</summary>
    public SiloSettings Settings(ParseResult parsed, CommandContext context)
    {
        int count = workers is null ? 0 : InRange(parsed.GetValue(workers) ?? Environment.ProcessorCount, "--workers", 1, MostWorkers);
        return new(Store.Location(parsed), context.Kinds, new DataCache(SiloSettings.UsualCacheBytes),
            new WorkerSettings(count, FollowedOnly: true))
        {
            Network = new() { TlsFolder = parsed.GetValue(tls) ?? StoreOptions.Variable(TlsVariable) },
        };
    }
}
