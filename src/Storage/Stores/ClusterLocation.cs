using Npgsql;
using Sfls.Algorithms;
using Sfls.Storage.Records;

namespace Sfls.Storage.Stores;

internal sealed class ClusterLocation : StoreLocation
{
    private readonly NpgsqlConnectionStringBuilder settings;

    public ClusterLocation(string connection)
    {
        try
        {
            settings = new NpgsqlConnectionStringBuilder(connection);
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The parser's own message quotes the text, which may hold a password.
            throw Malformed();
        }

        if (string.IsNullOrEmpty(settings.Host))
        {
            throw Malformed();
        }

        SetDefault("Timeout", 5);
        // Silos share the server's connections, of which PostgreSQL allows 100 unless told otherwise.
        SetDefault("Maximum Pool Size", 8);
        // Nothing is kept in a session, prepared statements included, so a pooler may give each transaction to another.
        SetDefault("No Reset On Close", true);
        SetDefault("GSS Encryption Mode", "Disable");
        SetDefault("Application Name", "sfls");
    }

    public string ConnectionString => settings.ConnectionString;

    public override async Task<IRecordStore?> OpenToReadAsync() => await PostgresRecordStore.OpenToReadAsync(this);

    public override async Task<IRecordStore> OpenToWriteAsync() => await PostgresRecordStore.OpenToWriteAsync(this);

    public override string ToString() =>
        $"the cluster database {settings.Database ?? settings.Username} at {settings.Host}:{settings.Port}";

    private static InputException Malformed() =>
        new("--cluster (or SFLS_CLUSTER) is not an Npgsql connection string. "
            + "It looks like Host=db;Database=sfls;Username=sfls;Password=...");

    private void SetDefault(string key, object value)
    {
        if (!settings.ShouldSerialize(key))
        {
            settings[key] = value;
        }
    }
}
