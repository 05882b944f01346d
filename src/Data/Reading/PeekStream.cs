namespace Sfls.Data.Reading;

/// <summary>A buffered stream that shows its next bytes without using them up, and knows its position.</summary>
internal sealed class PeekStream(Stream inner) : ForwardStream
{
    private const int MagicBytes = 8;

    private readonly byte[] held = new byte[1 << 12];
    private int next, end;

    /// <summary>The next bytes: enough to tell a format at the start, and none only at the end.</summary>
    public ReadOnlySpan<byte> Head
    {
        get
        {
            if (next == end)
            {
                (next, end) = (0, ReadInner(held, MagicBytes));
            }

            return held.AsSpan(next..end);
        }
    }

    /// <summary>Whether the stream beneath threw, which tells a failing disk or store from a damaged archive.</summary>
    public bool Failed { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        int read;
        if (next == end && buffer.Length >= held.Length)
        {
            read = ReadInner(buffer, 1);
        }
        else
        {
            read = Math.Min(buffer.Length, Head.Length);
            held.AsSpan(next, read).CopyTo(buffer);
            next += read;
        }

        Consumed += read;
        return read;
    }

    public override int ReadByte()
    {
        if (next == end && Head.IsEmpty)
        {
            return -1;
        }

        Consumed++;
        return held[next++];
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
