namespace Sfls.Data.Reading;

/// <summary>A stream of known length that can only be read, from any position.</summary>
internal abstract class SeekableStream(long length) : ForwardStream
{
    public override bool CanSeek => true;

    public override long Length => length;

    public override long Position
    {
        get => Consumed;
        set => Consumed = value >= 0 ? value : throw new IOException("The position lies before the start of the file.");
    }

    public override int Read(Span<byte> buffer)
    {
        int wanted = (int)Math.Clamp(length - Consumed, 0, buffer.Length);
        int read = wanted == 0 ? 0 : ReadAt(Consumed, buffer[..wanted]);
        Consumed += read;
        return read;
    }

    // The base class would hand each read to the thread pool, which a silo's grains need.
    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        Task.FromResult(Read(buffer, offset, count));

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Consumed, _ => length };

    protected abstract int ReadAt(long position, Span<byte> buffer);
}
