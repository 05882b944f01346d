namespace Sfls.Storage.Records;

/// <summary>Reads and writes records of any size in a store, through a <see cref="PartList"/> where they need one.</summary>
internal static class LargeRecords
{
    /// <summary>A body up to this size is read at once, so that a writer who replaces it cannot cut the reading short.</summary>
    private const long LargestHeld = 256 << 20;

    /// <summary>A record's body and version, or null if there is no such record.</summary>
    /// <exception cref="DamagedRecordException">It fails its checksum, or lacks a part.</exception>
    public static async Task<(RecordBody Body, int Version)?> OpenAsync(this IRecordStore store, RecordId id)
    {
        while (await store.ReadAsync(id) is { } head)
        {
            if (PartList.In(id, head.Payload) is not { } list)
            {
                return (Envelope.Open(id, head.Payload), head.Version);
            }

            RecordBody body = new(list.Length, () => new ChunkStream(list.Count, index => ReadPart(list, index, head.Version)));
            try
            {
                return (list.Length > LargestHeld ? body : await Task.Run(body.ToArray), head.Version);
            }
            catch (ReplacedException)
            {
                // Its successor is whole.
            }
        }

        return null;

        byte[] ReadPart(PartList list, int index, int version) =>
            store.ReadAsync(list.Part(id, index)).GetAwaiter().GetResult() is { } part ? Envelope.Open(id, part.Payload)
            : store.ReadAsync(id).GetAwaiter().GetResult()?.Version == version ? throw new DamagedRecordException(id)
            : throw new ReplacedException(id);
    }

    /// <summary>As <see cref="OpenAsync"/>, but a damaged record counts as none.</summary>
    public static async Task<(RecordBody Body, int Version)?> TryOpenAsync(this IRecordStore store, RecordId id)
    {
        try
        {
            return await store.OpenAsync(id);
        }
        catch (DamagedRecordException)
        {
            return null;
        }
    }

    /// <summary>Replaces the given version. False when the store holds another.</summary>
    public static async Task<bool> PutAsync(this IRecordStore store, RecordId id, int version, RecordBody body)
    {
        if (body.Length <= PartList.PartBytes)
        {
            return await store.WriteAsync(id, version, Envelope.Seal(body.ToArray()));
        }

        var list = PartList.Replacing(version, body.Length);
        using Stream stream = body.Open();
        byte[] buffer = new byte[PartList.PartBytes];
        for (int index = 0; index < list.Count; index++)
        {
            int length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
            await store.WriteAsync(list.Part(id, index), 0, Envelope.Seal(buffer.AsSpan(0, length)));
        }

        bool written = await store.WriteAsync(id, version, list.Seal());
        await store.RemoveOldPartsAsync(id);
        return written;
    }

    /// <summary>Deletes the parts that the record does not use and never will: those of earlier bodies, and of failed writes.</summary>
    public static async Task RemoveOldPartsAsync(this IRecordStore store, RecordId id)
    {
        // The list comes first, so that a write that starts in between is not in it.
        List<RecordId> records = await store.ListAsync(id.Key);
        StoredRecord? head = await store.ReadAsync(id);
        string? current = head is { } found ? PartList.In(id, found.Payload)?.Generation : null;
        await store.DeleteAsync(records.FindAll(part => PartList.OriginOf(part, id) is { } origin
            && origin.Generation != current && origin.Replaces < (head?.Version ?? int.MaxValue)));
    }

    private sealed class ReplacedException(RecordId id)
        : StoreException($"The record {id} was replaced while it was being read. Pause its campaign, and try again.");
}
