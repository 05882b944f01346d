namespace Sfls.Algorithms.Data.Reading;

/// <summary>A buffered stream that shows its next bytes without using them up, and knows its position.</summary>
internal sealed class PeekStream(Stream inner) : ForwardStream
{
    private const int MagicBytes = 8;

    private readonly byte[] _buffer = new byte[1 << 12];
    private int _next, _end;

    /// <summary>The next bytes: enough to tell a format at the start, and none only at the end.</summary>
    public ReadOnlySpan<byte> Head
    {
        get
        {
            if (_next == _end)
            {
                (_next, _end) = (0, ReadInner(_buffer, MagicBytes));
            }

            return _buffer.AsSpan(_next.._end);
        }
    }

    /// <summary>Whether the stream beneath threw, which tells a failing disk or store from a damaged archive.</summary>
    public bool Failed { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int read;
        if (_next == _end && buffer.Length >= _buffer.Length)
        {
            read = ReadInner(buffer, 1);
        }
        else
        {
            read = Math.Min(buffer.Length, Head.Length);
            _buffer.AsSpan(_next, read).CopyTo(buffer);
            _next += read;
        }

        Consumed += read;
        return read;
    }

    public override int ReadByte()
    {
        if (_next == _end && Head.IsEmpty)
        {
            return -1;
        }

        Consumed++;
        return _buffer[_next++];
    }

    protected override void Dispose(bool disposing)
    {
        inner.Dispose();
        base.Dispose(disposing);
    }

    private int ReadInner(Span<byte> buffer, int least)
    {
        Failed = true;
        int read = inner.ReadAtLeast(buffer, least, throwOnEndOfStream: false);
        Failed = false;
        return read;
    }
}
