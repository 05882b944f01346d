using System.Data;
using Npgsql;
using Sfls.Storage.Records;

namespace Sfls.Storage.Stores;

/// <summary>Creates and migrates a cluster's database from the numbered scripts in Migrations. Add scripts; never edit one.</summary>
internal static class PostgresSchema
{
    public const int Version = 1;

    // "sfls" in ASCII. Silos that start together queue on this lock, and all but the first find nothing left to do.
    private const int MigrationLock = 0x73666c73;

    public static async Task<int> VersionAsync(NpgsqlConnection connection, ClusterLocation location)
    {
        // A query on the catalogue sees a table that another silo has just made, where a cached look-up of its name may not.
        const string Exists =
            "SELECT EXISTS (SELECT FROM pg_tables WHERE tablename = 'sfls_schema' AND schemaname = ANY (current_schemas(false)))";
        int version = await RunAsync(connection, Exists) is true
            ? (int)(await RunAsync(connection, "SELECT max(version) FROM sfls_schema"))!
            : 0;
        return version <= Version ? version : throw new NewerStoreException($"The schema of {location}", version, Version);
    }

    public static async Task MigrateAsync(NpgsqlConnection connection, ClusterLocation location)
    {
        if (await VersionAsync(connection, location) == Version)
        {
            return;
        }

        // The lock ends with the transaction, so it holds behind a pooler too.
        await using NpgsqlTransaction transaction = await connection.BeginTransactionAsync(IsolationLevel.ReadCommitted);
        await RunAsync(connection, $"SELECT pg_advisory_xact_lock({MigrationLock})::text");
        for (int version = await VersionAsync(connection, location) + 1; version <= Version; version++)
        {
            using var script = new StreamReader(typeof(PostgresSchema).Assembly.GetManifestResourceStream($"postgres-{version}.sql")!);
            await RunAsync(connection, await script.ReadToEndAsync());
            await RunAsync(connection, $"INSERT INTO sfls_schema (version) VALUES ({version})");
        }

        await transaction.CommitAsync();
    }

    private static async Task<object?> RunAsync(NpgsqlConnection connection, string sql)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        return await command.ExecuteScalarAsync();
    }
}
