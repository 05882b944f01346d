using System.Buffers.Binary;
using Sfls.Grains.Records;

namespace Sfls.Grains.Trials;

/// <summary>
/// Counts the runs of a trial that ended with their silo and got nowhere. A run writes a marker before it starts and removes
/// it when it ends in any orderly way. The marker notes how many checkpoints had been saved, so progress wipes the count.
/// </summary>
internal sealed class CrashCount
{
    private const int AloneFrom = 2, Limit = 4;

    private readonly Slot slot;
    private readonly int checkpoints;

    public CrashCount(Slot slot, int checkpoints)
    {
        (this.slot, this.checkpoints) = (slot, checkpoints);
        byte[]? marker = slot.TakeBody();
        Suspect = marker is not null;
        if (marker is not null && BinaryPrimitives.ReadInt32LittleEndian(marker.AsSpan(sizeof(int))) == checkpoints)
        {
            Count = BinaryPrimitives.ReadInt32LittleEndian(marker);
        }
    }

    public int Count { get; }

    /// <summary>Its last run died, so this one saves early and often: an innocent trial soon shows progress.</summary>
    public bool Suspect { get; }

    /// <summary>It may only have died beside the guilty trial, so nothing else runs during its first seconds.</summary>
    public bool MustRunAlone => Count >= AloneFrom;

    public bool IsPastLimit => Count >= Limit;

    public Task MarkAsync(GrainRecords records, CancellationToken cancellation)
    {
        byte[] marker = new byte[2 * sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(marker, Count + 1);
        BinaryPrimitives.WriteInt32LittleEndian(marker.AsSpan(sizeof(int)), checkpoints);
        return records.WriteAsync(slot, marker, cancellation);
    }

    public Task ClearAsync(GrainRecords records, CancellationToken cancellation) => records.ClearAsync(slot, cancellation);
}
