using System.CommandLine;
using Sfls.Algorithms;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Stores;

namespace Sfls.Commands.Shared;

/// <summary>Gives a command --store and --cluster, and tells which store they choose.</summary>
internal sealed class StoreOptions
{
    public const string UsualStore = ".sfls", ClusterVariable = "SFLS_CLUSTER";

    private readonly Option<string> store = new("--store")
    {
        HelpName = "DIR",
        Description = $"The folder of an embedded store. Default: {UsualStore}.",
    };

    private readonly Option<string> cluster = new("--cluster")
    {
        HelpName = "CONNECTION",
        Description = $"A cluster's PostgreSQL database, as an Npgsql connection string. Default: {ClusterVariable}.",
    };

    public StoreOptions(Command command)
    {
        command.Add(store);
        command.Add(cluster);
    }

    public static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    /// <summary>An option that is given wins over the environment.</summary>
    public StoreLocation Location(ParseResult parsed) => (parsed.GetValue(store), parsed.GetValue(cluster)) switch
    {
        (not null, not null) => throw new InputException("Give either --store or --cluster, not both."),
        ({ } folder, _) => Embedded(folder),
        (_, var given) => (given ?? Variable(ClusterVariable)) is { } connection ? new ClusterLocation(connection) : Embedded(UsualStore),
    };

    public Task<CampaignReader> OpenReaderAsync(ParseResult parsed) => CampaignReader.OpenAsync(Location(parsed));

    private static EmbeddedLocation Embedded(string folder) => string.IsNullOrWhiteSpace(folder) || File.Exists(folder)
        ? throw new InputException($"--store needs a folder, and '{folder}' is not one.")
        : new(folder);
}
