using System.Net;
using System.Net.Sockets;
using Npgsql;
using Sfls.Storage.Records;

namespace Sfls.Storage.Stores;

/// <summary>A cluster's store, read and swept directly. Grains reach the same table through Orleans' ADO.NET provider.</summary>
internal sealed class PostgresRecordStore : IRecordStore
{
    private readonly ClusterLocation location;
    private readonly NpgsqlDataSource source;

    private PostgresRecordStore(ClusterLocation location) =>
        (this.location, source) =
            (location, new NpgsqlSlimDataSourceBuilder(location.ConnectionString).EnableTransportSecurity().Build());

    public static async Task<PostgresRecordStore?> OpenToReadAsync(ClusterLocation location) =>
        await OpenAsync(location, async connection => await PostgresSchema.VersionAsync(connection, location) > 0);

    public static async Task<PostgresRecordStore> OpenToWriteAsync(ClusterLocation location) =>
        (await OpenAsync(location, async connection =>
        {
            await PostgresSchema.MigrateAsync(connection, location);
            return true;
        }))!;

    public Task<StoredRecord?> ReadAsync(RecordId id) => UseAsync(async connection =>
    {
        await using NpgsqlCommand command = Command(connection, RecordSql.Read, id.Key, id.Kind);
        await using NpgsqlDataReader row = await command.ExecuteReaderAsync();
        return await row.ReadAsync() ? new StoredRecord(row.GetInt32(0), row.GetFieldValue<byte[]>(1)) : (StoredRecord?)null;
    });

    public Task<bool> WriteAsync(RecordId id, int version, byte[] payload) => UseAsync(async connection =>
    {
        await using NpgsqlCommand command = version == 0
            ? Command(connection, RecordSql.Insert, id.Key, id.Kind, payload)
            : Command(connection, RecordSql.Update, id.Key, id.Kind, payload, version);
        return await command.ExecuteNonQueryAsync() == 1;
    });

    public async Task DeleteAsync(IReadOnlyList<RecordId> ids)
    {
        foreach (RecordId[] some in ids.Chunk(1000))
        {
            await UseAsync(async connection =>
            {
                await using var batch = new NpgsqlBatch(connection);
                foreach (RecordId id in some)
                {
                    batch.BatchCommands.Add(
                        new(RecordSql.Delete) { Parameters = { new() { Value = id.Key }, new() { Value = id.Kind } } });
                }

                return await batch.ExecuteNonQueryAsync();
            });
        }
    }

    public Task<List<RecordId>> ListAsync(string keyPrefix, string? kind = null) => UseAsync(async connection =>
    {
        await using NpgsqlCommand command = Command(connection, RecordSql.List, keyPrefix, RecordSql.After(keyPrefix), kind ?? "");
        await using NpgsqlDataReader row = await command.ExecuteReaderAsync();
        List<RecordId> ids = [];
        while (await row.ReadAsync())
        {
            ids.Add(new RecordId(row.GetString(0), row.GetString(1)));
        }

        return ids;
    });

    public Task CompactAsync() => UseAsync(async connection =>
    {
        await using NpgsqlCommand command = Command(connection, "VACUUM records");
        command.CommandTimeout = 600;
        return await command.ExecuteNonQueryAsync();
    });

    /// <summary>The silos that are joining or active and have shown signs of life lately.</summary>
    public Task<List<IPEndPoint>> LiveSilosAsync() => UseAsync(async connection =>
    {
        await using NpgsqlCommand command = Command(
            connection, "SELECT address, port FROM silos WHERE status IN (2, 3) AND last_alive > now() - interval '30 s'");
        await using NpgsqlDataReader row = await command.ExecuteReaderAsync();
        List<IPEndPoint> silos = [];
        while (await row.ReadAsync())
        {
            silos.Add(new(IPAddress.Parse(row.GetString(0)), row.GetInt32(1)));
        }

        return silos;
    });

    public void Dispose() => source.Dispose();

    private static async Task<PostgresRecordStore?> OpenAsync(ClusterLocation location, Func<NpgsqlConnection, Task<bool>> prepare)
    {
        var store = new PostgresRecordStore(location);
        bool ready = false;
        try
        {
            ready = await store.UseAsync(prepare);
            return ready ? store : null;
        }
        finally
        {
            if (!ready)
            {
                store.Dispose();
            }
        }
    }

    private static NpgsqlCommand Command(NpgsqlConnection connection, string sql, params object[] values)
    {
        var command = new NpgsqlCommand(sql, connection);
        command.Parameters.AddRange(Array.ConvertAll(values, value => new NpgsqlParameter { Value = value }));
        return command;
    }

    private async Task<T> UseAsync<T>(Func<NpgsqlConnection, Task<T>> use)
    {
        try
        {
            await using NpgsqlConnection connection = await source.OpenConnectionAsync();
            return await use(connection);
        }
        catch (Exception failure) when (failure is NpgsqlException or SocketException or TimeoutException)
        {
            string cause = failure is PostgresException refusal ? refusal.MessageText : failure.GetBaseException().Message;
            string advice = failure is PostgresException { SqlState: PostgresErrorCodes.InsufficientPrivilege }
                ? " The user should own the database: make it with 'createdb --owner USER'."
                : "";
            throw new StoreException($"Cannot use {location}: {cause.TrimEnd('.')}.{advice}", failure);
        }
    }
}
