using System.Globalization;
using Microsoft.Extensions.Logging;
using Orleans.Storage;
using Sfls.Grains.Storage;
using Sfls.Storage.Records;

namespace Sfls.Grains.Records;

/// <summary>The one type of grain state: bytes in an <see cref="Envelope"/>, which commands can read without Orleans.</summary>
internal sealed class Payload
{
    public byte[] Bytes { get; set; } = [];
}

/// <summary>A record as its owner last read or wrote it. The version it remembers fences out writers that are out of date.</summary>
internal sealed class Slot(RecordId id)
{
    public RecordId Id => id;

    public GrainState<Payload> State { get; } = new(new());

    public bool Exists => State.RecordExists;

    /// <summary>How many times the record has been written.</summary>
    public int Version => State.ETag is { } tag ? int.Parse(tag, CultureInfo.InvariantCulture) : 0;

    /// <summary>Hands over the body that was read: null when there is no record, or a damaged one.</summary>
    public byte[]? TakeBody()
    {
        byte[]? body = Exists ? Envelope.TryOpen(id, State.State!.Bytes) : null;
        State.State = new();
        return body;
    }
}

/// <summary>
/// Reads and writes grains' records through the silo's storage provider. An outage is retried until the caller
/// cancels, which then ends in a <see cref="StoreException"/> with the cause.
/// </summary>
internal sealed class GrainRecords(IGrainStorage storage, StoreHealth health, ILogger<GrainRecords> logger) : IDisposable
{
    private static readonly GrainType Owner = GrainType.Create("record");

    private volatile bool closed;

    public async Task<Slot> ReadAsync(RecordId id, CancellationToken cancellation)
    {
        var slot = new Slot(id);
        await RetryAsync(_ => storage.ReadStateAsync(id.Kind, Address(id), slot.State), cancellation).ConfigureAwait(false);
        return slot;
    }

    /// <exception cref="SupersededException">Someone else wrote the record after the slot was read.</exception>
    public async Task WriteAsync(Slot slot, byte[] body, CancellationToken cancellation)
    {
        byte[] payload = Envelope.Seal(body);
        await RetryAsync(WriteOnceAsync, cancellation).ConfigureAwait(false);
        slot.State.State = new();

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

    /// <summary>Writes a record whatever it held, for those that any writer would fill alike.</summary>
    public async Task ReplaceAsync(RecordId id, byte[] body, CancellationToken cancellation) =>
        await WriteAsync(await ReadAsync(id, cancellation).ConfigureAwait(false), body, cancellation).ConfigureAwait(false);

    /// <summary>Deletes the record, unless someone else has written or deleted it meanwhile.</summary>
    public Task ClearAsync(Slot slot, CancellationToken cancellation) => !slot.Exists ? Task.CompletedTask : RetryAsync(async _ =>
    {
        try
        {
            await storage.ClearStateAsync(slot.Id.Kind, Address(slot.Id), slot.State).ConfigureAwait(false);
        }
        catch (InconsistentStateException)
        {
            slot.State.RecordExists = false;
        }
    }, cancellation);

    /// <summary>Ends all retries, so that none outlives its silo.</summary>
    public void Dispose() => closed = true;

    private static GrainId Address(RecordId id) => GrainId.Create(Owner, id.Key);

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
