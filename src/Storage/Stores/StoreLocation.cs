using Sfls.Storage.Records;

namespace Sfls.Storage.Stores;

/// <summary>Where campaigns live: a folder with an embedded store, or a cluster's PostgreSQL database.</summary>
internal abstract class StoreLocation
{
    /// <summary>Opens the store without creating or changing it. Null when there is none yet.</summary>
    public abstract Task<IRecordStore?> OpenToReadAsync();

    /// <summary>Opens the store, creating it and bringing its schema up to date.</summary>
    public abstract Task<IRecordStore> OpenToWriteAsync();

    /// <summary>Names the place for people, with no secret in it.</summary>
    public abstract override string ToString();
}

internal sealed class EmbeddedLocation(string folder) : StoreLocation
{
    public string Folder { get; } = Path.GetFullPath(folder);

    public string DatabasePath => Path.Combine(Folder, "store.db");

    public override Task<IRecordStore?> OpenToReadAsync() => Task.FromResult<IRecordStore?>(SqliteRecordStore.OpenToRead(DatabasePath));

    public override Task<IRecordStore> OpenToWriteAsync() => Task.FromResult<IRecordStore>(SqliteRecordStore.OpenToWrite(DatabasePath));

    public override string ToString() => $"the store {Folder}";
}
