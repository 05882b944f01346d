using Microsoft.Extensions.Logging;
using Orleans.Storage;
using Sfls.Grains.Storage;
using Sfls.Storage.Records;

namespace Sfls.Grains.Records;

/// <summary>
/// Reads and writes grains' records through the silo's storage provider. An outage is retried until the caller
/// cancels, which then ends in a <see cref="StoreException"/> with the cause. The parts of large records go straight to the store.
/// </summary>
internal sealed class GrainRecords(IGrainStorage storage, IRecordStore store, StoreHealth health, ILogger<GrainRecords> logger)
    : IDisposable
{
    private static readonly GrainType Owner = GrainType.Create("record");

    private volatile bool closed;

    public async Task<Slot> ReadAsync(RecordId id, CancellationToken cancellation)
    {
        while (true)
        {
            Slot slot = await ReadHeadAsync(id, cancellation).ConfigureAwait(false);
            try
            {
                if (slot.Parts is not null)
                {
                    slot.Body = await Task.Run(Open(slot, cancellation).ToArray, CancellationToken.None).ConfigureAwait(false);
                }

                return slot;
            }
            catch (DamagedRecordException)
            {
                return slot;
            }
            catch (SupersededException)
            {
                // It was replaced meanwhile, and its successor is whole.
            }
        }
    }

    /// <summary>Reads a record, but leaves a large body in the store, for <see cref="Open"/>.</summary>
    public async Task<Slot> ReadHeadAsync(RecordId id, CancellationToken cancellation)
    {
        var slot = new Slot(id);
        await RetryAsync(_ => storage.ReadStateAsync(id.Kind, Address(id), slot.State), cancellation).ConfigureAwait(false);
        if (slot.Exists)
        {
            slot.Parts = PartList.In(id, slot.State.State!.Bytes);
            slot.Body = slot.Parts is null ? Envelope.TryOpen(id, slot.State.State.Bytes) : null;
        }

        slot.State.State = new();
        return slot;
    }

    /// <summary>The body of a record that exists. Reading it blocks, so it is not for a grain's own thread.</summary>
    /// <exception cref="DamagedRecordException">Now, or when the reading reaches the damage.</exception>
    public RecordBody Open(Slot slot, CancellationToken cancellation)
    {
        return slot.Parts is { } list
            ? new RecordBody(list.Length, () => new ChunkStream(list.Count, index => ReadPartAsync(list, index).GetAwaiter().GetResult()))
            : slot.TakeBody() ?? throw new DamagedRecordException(slot.Id);

        async Task<byte[]> ReadPartAsync(PartList list, int index)
        {
            StoredRecord? part = null;
            await RetryAsync(async _ => part = await store.ReadAsync(list.Part(slot.Id, index)), cancellation).ConfigureAwait(false);
            return part is { } found ? Envelope.Open(slot.Id, found.Payload)
                : (await ReadHeadAsync(slot.Id, cancellation).ConfigureAwait(false))
                    .Parts == list ? throw new DamagedRecordException(slot.Id)
                : throw new SupersededException(slot.Id);
        }
    }

    /// <exception cref="SupersededException">Someone else wrote the record after the slot was read.</exception>
    public async Task WriteAsync(Slot slot, byte[] body, CancellationToken cancellation)
    {
        PartList? list = body.Length > PartList.PartBytes ? PartList.Replacing(slot.Version, body.Length) : null;
        for (int index = 0; index < list?.Count; index++)
        {
            int start = index * PartList.PartBytes;
            byte[] payload = Envelope.Seal(body.AsSpan(start, Math.Min(PartList.PartBytes, body.Length - start)));
            await WritePartAsync(list.Part(slot.Id, index), payload, cancellation).ConfigureAwait(false);
        }

        await CommitAsync(slot, list?.Seal() ?? Envelope.Seal(body), list, cancellation).ConfigureAwait(false);
    }

    /// <summary>Stores what <paramref name="save"/> writes, with a part or two in memory. It blocks, so it is for worker threads.</summary>
    public void Write(Slot slot, long length, Action<Stream> save, CancellationToken cancellation)
    {
        var list = PartList.Replacing(slot.Version, length);
        using PartWriter parts = new((index, payload) => WritePartAsync(list.Part(slot.Id, index), payload, cancellation));
        save(parts);
        parts.Flush();
        CommitAsync(slot, list.Seal(), list, cancellation).GetAwaiter().GetResult();
    }

    /// <summary>Writes a record whatever it held, for those that any writer would fill alike.</summary>
    public async Task ReplaceAsync(RecordId id, byte[] body, CancellationToken cancellation) =>
        await WriteAsync(await ReadHeadAsync(id, cancellation).ConfigureAwait(false), body, cancellation).ConfigureAwait(false);

    /// <summary>Deletes the record, unless someone else has written or deleted it meanwhile.</summary>
    public async Task ClearAsync(Slot slot, CancellationToken cancellation)
    {
        if (slot.Exists)
        {
            await RetryAsync(ClearOnceAsync, cancellation).ConfigureAwait(false);
            await SetPartsAsync(slot, null, cancellation).ConfigureAwait(false);
        }

        async Task ClearOnceAsync(int attempt)
        {
            try
            {
                await storage.ClearStateAsync(slot.Id.Kind, Address(slot.Id), slot.State).ConfigureAwait(false);
            }
            catch (InconsistentStateException)
            {
                slot.State.RecordExists = false;
            }
        }
    }

    /// <summary>Ends all retries, so that none outlives its silo.</summary>
    public void Dispose() => closed = true;

    private static GrainId Address(RecordId id) => GrainId.Create(Owner, id.Key);

    private Task WritePartAsync(RecordId id, byte[] payload, CancellationToken cancellation) =>
        RetryAsync(_ => store.WriteAsync(id, 0, payload), cancellation);

    private async Task CommitAsync(Slot slot, byte[] payload, PartList? list, CancellationToken cancellation)
    {
        await RetryAsync(WriteOnceAsync, cancellation).ConfigureAwait(false);
        slot.State.State = new();
        await SetPartsAsync(slot, list, cancellation).ConfigureAwait(false);

        async Task WriteOnceAsync(int attempt)
        {
            try
            {
                slot.State.State = new() { Bytes = payload };
                await storage.WriteStateAsync(slot.Id.Kind, Address(slot.Id), slot.State).ConfigureAwait(false);
            }
            catch (InconsistentStateException)
            {
                // An earlier attempt may have landed although it reported failure.
                var stored = new GrainState<Payload>(new());
                await storage.ReadStateAsync(slot.Id.Kind, Address(slot.Id), stored).ConfigureAwait(false);
                if (attempt == 0 || !payload.AsSpan().SequenceEqual(stored.State!.Bytes))
                {
                    throw new SupersededException(slot.Id);
                }

                (slot.State.ETag, slot.State.RecordExists) = (stored.ETag, true);
            }
        }
    }

    private Task SetPartsAsync(Slot slot, PartList? list, CancellationToken cancellation)
    {
        (PartList? old, slot.Parts) = (slot.Parts, list);
        return (old ?? list) is null ? Task.CompletedTask : RetryAsync(_ => store.RemoveOldPartsAsync(slot.Id), cancellation);
    }

    private async Task RetryAsync(Func<int, Task> operation, CancellationToken cancellation)
    {
        int attempt = 0;
        try
        {
            for (; ; attempt++)
            {
                try
                {
                    await operation(attempt).ConfigureAwait(false);
                    return;
                }
                catch (Exception failure) when (failure is not SupersededException)
                {
                    string cause = failure is StoreException ? failure.Message : $"The store failed: {failure.Message}";
                    if (LastingFaults.Includes(failure))
                    {
                        throw new StoreException($"{cause} Trying again cannot help.", failure);
                    }

                    if (health.Failed(operation, cause))
                    {
                        logger.StoreFailing(cause);
                    }

                    await Task.Delay(20 << Math.Min(attempt, 6), cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                    if (cancellation.IsCancellationRequested || closed)
                    {
                        throw new StoreException(cause, failure);
                    }
                }
            }
        }
        finally
        {
            health.Ended(operation);
        }
    }
}
