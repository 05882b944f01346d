namespace Sfls.Algorithms.Data.Reading;

/// <summary>Shows a stream's first bytes without using them up.</summary>
internal sealed class PeekStream : ForwardStream
{
    private readonly Stream _inner;
    private readonly byte[] _head = new byte[8];
    private readonly int _headLength;

    public PeekStream(Stream inner)
    {
        _inner = inner;
        _headLength = inner.ReadAtLeast(_head, _head.Length, throwOnEndOfStream: false);
    }

    public ReadOnlySpan<byte> Head => _head.AsSpan(0, _headLength);

    /// <summary>Whether the stream beneath threw, which tells a failing disk or store from a damaged archive.</summary>
    public bool Failed { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int read;
        if (Consumed < _headLength)
        {
            read = Math.Min(buffer.Length, _headLength - (int)Consumed);
            Head.Slice((int)Consumed, read).CopyTo(buffer);
        }
        else
        {
            Failed = true;
            read = _inner.Read(buffer);
            Failed = false;
        }

        Consumed += read;
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        _inner.Dispose();
        base.Dispose(disposing);
    }
}
