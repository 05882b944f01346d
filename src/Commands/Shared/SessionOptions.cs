using System.CommandLine;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Common;
using Sfls.Grains.Workers;
using Sfls.Silo.Hosting;
using Sfls.Silo.Security;
using Sfls.Storage.Stores;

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
    private readonly Option<string>? checkpointSeconds;

    public SessionOptions(Command command, bool computes)
    {
        Store = new StoreOptions(command);
        command.Add(tls);
        if (computes)
        {
            command.Add(
                workers = new("--workers") { HelpName = "N", Description = "How many trials to compute at once. Default: the cores." });
            command.Add(checkpointSeconds = new("--checkpoint-seconds")
            {
                HelpName = "SECONDS",
                Description = "The time between a trial's checkpoints. Default: from 2 to 300, by their size and the run's age.",
            });
        }
    }

    public StoreOptions Store { get; }

    public static int InRange(int value, string option, int least, int most) => value >= least && value <= most
        ? value
        : throw new InputException($"{option} must be from {least} to {most}, not {value}.");

    /// <summary>The options that were given, and that only a silo can obey.</summary>
    public IEnumerable<string> SiloOptions(ParseResult parsed) =>
        new Option?[] { workers, checkpointSeconds }.OfType<Option>().Where(option => parsed.GetResult(option) is not null)
            .Select(option => option.Name);

    /// <summary>Where to connect, and the silo to start if the store is embedded and has none.</summary>
    public SiloSettings Settings(ParseResult parsed, CommandContext context)
    {
        int count = workers is null ? 0 : InRange(parsed.GetValue(workers) ?? Environment.ProcessorCount, "--workers", 1, MostWorkers);
        double? spacing = checkpointSeconds is not null && parsed.GetValue(checkpointSeconds) is { } given
            ? Json.Number(Section.Value(given, Key.Positive("", "") with { Max = 1e9 }, checkpointSeconds.Name))
            : null;
        StoreLocation location = Store.Location(parsed);
        string? tlsFolder = parsed.GetValue(tls) ?? StoreOptions.Variable(TlsVariable);
        if (location is ClusterLocation && tlsFolder is not null)
        {
            // A mistake in the folder should not wait for the database.
            Certificates.Load(tlsFolder);
        }

        WorkerSettings work = new(count, FollowedOnly: true) { CheckpointSeconds = spacing };
        return new(
            location, context.Kinds, new DataCache(SiloSettings.UsualCacheBytes), work)
        { Network = new() { TlsFolder = tlsFolder } };
    }
}
