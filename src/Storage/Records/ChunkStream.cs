using Sfls.Data.Reading;

namespace Sfls.Storage.Records;

/// <summary>Reads numbered chunks as one stream, with one in memory at a time.</summary>
internal sealed class ChunkStream(int chunks, Func<int, byte[]> read) : ForwardStream
{
    private ReadOnlyMemory<byte> rest;
    private int next;

    public override int Read(Span<byte> buffer)
    {
        while (rest.IsEmpty && next < chunks)
        {
            rest = read(next++);
        }

        int count = Math.Min(buffer.Length, rest.Length);
        rest.Span[..count].CopyTo(buffer);
        rest = rest[count..];
        Consumed += count;
        return count;
    }
}
