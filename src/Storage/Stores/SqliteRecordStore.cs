using Microsoft.Data.Sqlite;
using Sfls.Storage.Records;

namespace Sfls.Storage.Stores;

/// <summary>The embedded store. Only the process that holds the store's lock writes; the write-ahead log lets any other read.</summary>
internal sealed class SqliteRecordStore : IRecordStore
{
    private const int ReadOnly = SQLitePCL.raw.SQLITE_READONLY, CannotOpen = SQLitePCL.raw.SQLITE_CANTOPEN;

    // Step n takes the schema from version n to n + 1. Add steps; never edit one.
    private static readonly string[] Migrations =
    [
        """
        CREATE TABLE records (key TEXT NOT NULL, kind TEXT NOT NULL,
            version INTEGER NOT NULL, payload BLOB NOT NULL, PRIMARY KEY (key, kind))
        """,
    ];

    private readonly string path;
    private readonly SqliteSession reader;
    private readonly SqliteWriter? writer;

    private SqliteRecordStore(string path, SqliteSession reader, SqliteWriter? writer) =>
        (this.path, this.reader, this.writer) = (path, reader, writer);

    private SqliteWriter Writer => writer ?? throw new InvalidOperationException("The store was opened for reading.");

    public static SqliteRecordStore? OpenToRead(string path)
    {
        try
        {
            return File.Exists(path) ? Open(path, SqliteOpenMode.ReadWrite, Prepare) : null;
        }
        catch (StoreException failure) when (failure.InnerException is SqliteException { SqliteErrorCode: ReadOnly or CannotOpen }
            && new FileInfo(path + "-wal") is { Exists: false } or { Length: 0 })
        {
            // Readers of a write-ahead log make files beside it. With no log there is no writer, and the database is whole by itself.
            return Open(path, SqliteOpenMode.ReadOnly, Prepare, immutable: true);
        }

        SqliteRecordStore? Prepare(SqliteSession session)
        {
            if (SchemaVersion(session, path) > 0)
            {
                return new SqliteRecordStore(path, session, null);
            }

            session.Dispose();
            return null;
        }
    }

    public static SqliteRecordStore OpenToWrite(string path) => Open(path, SqliteOpenMode.ReadWriteCreate, session =>
    {
        int version = SchemaVersion(session, path);
        // Large pages write large checkpoints in fewer system calls.
        session.Execute(
            "PRAGMA page_size = 16384; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
        // On macOS a plain fsync leaves data in the drive's cache. Other systems ignore this.
        session.Execute("PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON");
        for (; version < Migrations.Length; version++)
        {
            session.Execute($"BEGIN IMMEDIATE; {Migrations[version]}; PRAGMA user_version = {version + 1}; COMMIT");
        }

        var reader = new SqliteSession(path, SqliteOpenMode.ReadOnly);
        return new SqliteRecordStore(path, reader, new SqliteWriter(session, failure => Explain(path, failure)));
    });

    public Task<StoredRecord?> ReadAsync(RecordId id) => Task.FromResult(
        Query(RecordSql.Read, row => (StoredRecord?)new StoredRecord(row.GetInt32(0), row.GetFieldValue<byte[]>(1)), id.Key, id.Kind)
            .FirstOrDefault());

    public Task<List<RecordId>> ListAsync(string keyPrefix, string? kind = null) => Task.FromResult(Query(
        RecordSql.List, row => new RecordId(row.GetString(0), row.GetString(1)), keyPrefix, RecordSql.After(keyPrefix), kind ?? ""));

    public Task<bool> WriteAsync(RecordId id, int version, byte[] payload) => Writer.CommitAsync(session => 1 == (version == 0
        ? session.Execute(RecordSql.Insert, id.Key, id.Kind, payload)
        : session.Execute(RecordSql.Update, id.Key, id.Kind, payload, version)));

    public Task DeleteAsync(IReadOnlyList<RecordId> ids) =>
        Writer.CommitAsync(session => ids.Sum(id => session.Execute(RecordSql.Delete, id.Key, id.Kind)) > 0);

    public Task CompactAsync() => Writer.CommitAsync(
        session =>
        {
            // The vacuum frees one page for each row that is read from it.
            session.Query("PRAGMA incremental_vacuum", _ => 0);
            session.Execute("PRAGMA wal_checkpoint(TRUNCATE)");
            return true;
        },
        needsTransaction: false);

    public void Dispose()
    {
        lock (reader)
        {
            reader.Dispose();
        }

        writer?.Dispose();
    }

    private static T Open<T>(string path, SqliteOpenMode mode, Func<SqliteSession, T> prepare, bool immutable = false)
    {
        SqliteSession? session = null;
        try
        {
            return prepare(session = new SqliteSession(path, mode, immutable));
        }
        catch (Exception failure) when (failure is SqliteException or StoreException)
        {
            session?.Dispose();
            throw failure as StoreException ?? Explain(path, failure);
        }
    }

    private static int SchemaVersion(SqliteSession session, string path)
    {
        int version = session.Query("PRAGMA user_version", row => row.GetInt32(0))[0];
        return version <= Migrations.Length ? version : throw new NewerStoreException($"The store {path}", version, Migrations.Length);
    }

    private static StoreException Explain(string path, Exception failure) =>
        failure is SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_TOOBIG or SQLitePCL.raw.SQLITE_CONSTRAINT }
            ? new RefusedRecordException($"The store {path} refused a record: {failure.Message}", failure)
            : new StoreException($"The store {path} failed: {Cause(failure)}", failure);

    private static string Cause(Exception failure) => failure switch
    {
        SqliteException { SqliteErrorCode: ReadOnly or CannotOpen } =>
            "you may not open it, or write beside it. Copy its folder to a place of your own.",
        SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_FULL } => "the disk is full.",
        SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_IOERR } => "the disk refused a read or write; it may be full.",
        SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_BUSY } => "another program is holding it open for writing.",
        SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_CORRUPT or SQLitePCL.raw.SQLITE_NOTADB } =>
            "the file is damaged, or is not a store. Restore a backup, or use another --store.",
        _ => failure.Message,
    };

    private List<T> Query<T>(string sql, Func<SqliteDataReader, T> read, params ReadOnlySpan<object> values)
    {
        try
        {
            lock (reader)
            {
                return reader.Query(sql, read, values);
            }
        }
        catch (SqliteException failure)
        {
            throw Explain(path, failure);
        }
    }
}
