namespace Sfls.Storage.Records;

/// <summary>A record's body, which may be too large to hold in memory. Reading it may block.</summary>
internal sealed record RecordBody(long Length, Func<Stream> Open)
{
    public static implicit operator RecordBody(byte[] bytes) => new(bytes.Length, () => new MemoryStream(bytes, writable: false));

    public byte[] ToArray()
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(checked((int)Length));
        using Stream stream = Open();
        stream.ReadExactly(bytes);
        return bytes;
    }
}
