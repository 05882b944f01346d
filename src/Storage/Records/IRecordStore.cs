namespace Sfls.Storage.Records;

/// <summary>A record's bytes, and how many times it has been written.</summary>
internal readonly record struct StoredRecord(int Version, byte[] Payload);

/// <summary>The one table that holds everything. Every failure is a <see cref="StoreException"/>.</summary>
internal interface IRecordStore : IDisposable
{
    Task<StoredRecord?> ReadAsync(RecordId id);

    /// <summary>Durably replaces the given version (0: no record yet). False when the store holds another version.</summary>
    Task<bool> WriteAsync(RecordId id, int version, byte[] payload);

    Task DeleteAsync(IReadOnlyList<RecordId> ids);

    /// <summary>The records whose key starts with the prefix, in ordinal order; only those of one kind, if it is given.</summary>
    Task<List<RecordId>> ListAsync(string keyPrefix, string? kind = null);

    /// <summary>Gives the space of deleted records back.</summary>
    Task CompactAsync();
}
