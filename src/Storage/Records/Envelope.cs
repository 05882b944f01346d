using System.Buffers.Binary;
using System.IO.Hashing;
using Sfls.Common;

namespace Sfls.Storage.Records;

/// <summary>Wraps every stored payload as: checksum of the rest (8 bytes), format version (1 byte), body.</summary>
internal static class Envelope
{
    /// <summary>Version 1 holds the record's own body, and version 2 a <see cref="PartList"/>.</summary>
    public const byte Version = 2, BodyVersion = 1, ListVersion = 2;
    private const int VersionAt = sizeof(ulong), BodyAt = VersionAt + 1;

    public static byte[] Seal(ReadOnlySpan<byte> body, byte version = BodyVersion)
    {
        byte[] payload = LargeArray.Unset<byte>(BodyAt + body.Length);
        payload[VersionAt] = version;
        body.CopyTo(payload.AsSpan(BodyAt));
        BinaryPrimitives.WriteUInt64LittleEndian(payload, XxHash3.HashToUInt64(payload.AsSpan(VersionAt)));
        return payload;
    }

    public static bool HoldsList(byte[] payload) => payload.Length >= BodyAt && payload[VersionAt] == ListVersion;

    public static byte[] Open(RecordId id, byte[] payload) => TryOpen(id, payload) ?? throw new DamagedRecordException(id);

    /// <summary>The body, or null when the payload is damaged.</summary>
    public static byte[]? TryOpen(RecordId id, byte[] payload)
    {
        if (payload.Length < BodyAt
            || BinaryPrimitives.ReadUInt64LittleEndian(payload) != XxHash3.HashToUInt64(payload.AsSpan(VersionAt)))
        {
            return null;
        }

        return payload[VersionAt] <= Version
            ? payload[BodyAt..]
            : throw new NewerStoreException($"The stored record {id}", payload[VersionAt], Version);
    }
}
