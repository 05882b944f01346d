namespace Sfls.Data.Reading;

/// <summary>A stretch of a stream that can seek, read as a stream of its own. Disposing of it disposes of the whole.</summary>
internal sealed class SliceStream(Stream whole, long start, long length) : SeekableStream(length)
{
    protected override int ReadAt(long position, Span<byte> buffer)
    {
        whole.Position = start + position;
        return whole.Read(buffer);
    }

    protected override void Dispose(bool disposing)
    {
        whole.Dispose();
        base.Dispose(disposing);
    }
}
