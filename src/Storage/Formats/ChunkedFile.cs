using System.Buffers.Binary;
using Sfls.Storage.Records;

namespace Sfls.Storage.Formats;

/// <summary>A data file in the store: chunks, and a manifest that counts them.</summary>
internal static class ChunkedFile
{
    public static byte[] Manifest(int chunks)
    {
        byte[] manifest = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(manifest, chunks);
        return manifest;
    }

    public static int CountChunks(byte[] manifest) => BinaryPrimitives.ReadInt32LittleEndian(manifest);

    /// <summary>Reads a stored file, one chunk in memory at a time.</summary>
    public static Stream Open(string sha256, Func<RecordId, byte[]?> readBody)
    {
        int chunks = CountChunks(Read(RecordId.Manifest(sha256)));
        return new ChunkStream(chunks, index => Read(RecordId.Chunk(sha256, index)));

        byte[] Read(RecordId id) => readBody(id) ?? throw new DamagedRecordException(id);
    }
}
