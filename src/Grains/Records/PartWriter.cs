using Sfls.Storage.Records;

namespace Sfls.Grains.Records;

/// <summary>Cuts what is written into sealed parts, and fills the next while the last is being stored.</summary>
internal sealed class PartWriter(Func<int, byte[], Task> store) : Stream
{
    private readonly byte[] part = new byte[PartList.PartBytes];
    private Task storing = Task.CompletedTask;
    private int filled, index;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            if (filled == part.Length)
            {
                Send();
            }

            int count = Math.Min(buffer.Length, part.Length - filled);
            buffer[..count].CopyTo(part.AsSpan(filled));
            filled += count;
            buffer = buffer[count..];
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    /// <summary>Ends the last part, and waits until all are stored.</summary>
    public override void Flush()
    {
        Send();
        storing.GetAwaiter().GetResult();
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    private void Send()
    {
        byte[] payload = Envelope.Seal(part.AsSpan(0, filled));
        storing.GetAwaiter().GetResult();
        (storing, filled) = (store(index++, payload), 0);
    }
}
