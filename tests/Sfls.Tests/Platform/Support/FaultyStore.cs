using Sfls.Grains.Storage;
using Sfls.Storage.Records;

namespace Sfls.Tests.Platform;

internal enum WriteFault { None, Fails, LandsButFails }

/// <summary>A real store that fails or waits when the test says so.</summary>
internal sealed class FaultyStore(IRecordStore store) : IRecordStore
{
    public Func<RecordId, WriteFault> Fault { get; set; } = _ => WriteFault.None;

    public Func<RecordId, Task> Delay { get; set; } = _ => Task.CompletedTask;

    public Func<RecordId, Task> BeforeRead { get; set; } = _ => Task.CompletedTask;

    public async Task<bool> WriteAsync(RecordId id, int version, byte[] payload)
    {
        await Delay(id);
        WriteFault fault = Fault(id);
        bool written = fault != WriteFault.Fails && await store.WriteAsync(id, version, payload);
        return fault == WriteFault.None ? written : throw new StoreException("The store failed: staged.");
    }

    public async Task<StoredRecord?> ReadAsync(RecordId id)
    {
        await BeforeRead(id);
        return await store.ReadAsync(id);
    }

    public Task DeleteAsync(IReadOnlyList<RecordId> ids) => store.DeleteAsync(ids);

    public Task<List<RecordId>> ListAsync(string keyPrefix, string kind = null) => store.ListAsync(keyPrefix, kind);

    public Task CompactAsync() => store.CompactAsync();

    public void Dispose() => store.Dispose();
}
