using System.Text;
using System.Text.Unicode;

namespace Sfls.Algorithms.Data.Reading;

/// <summary>Whole lines of UTF-8, each ending in a line feed. One block is filled again and again.</summary>
internal sealed class TextBlock
{
    public byte[] Buffer { get; set; } = [];

    public int Length { get; set; }

    public long FirstLine { get; set; }

    public ReadOnlySpan<byte> Text => Buffer.AsSpan(0, Length);
}

/// <summary>
/// The one place where data files become text. Whatever a file's compression, encoding and line ends, parsers see the same blocks.
/// </summary>
internal sealed class TextBlocks : IDisposable
{
    private const int DefaultBlockBytes = 1 << 18;

    private readonly DataFile _file;
    private readonly int _blockBytes;
    private Stream _stream;
    private byte[] _unfinishedLine = [];
    private long _nextLine = 1;
    private bool _endedInReturn;

    public TextBlocks(DataFile file, int blockBytes = DefaultBlockBytes)
    {
        _file = file;
        _blockBytes = blockBytes;
        _stream = file.Open();
        try
        {
            Decode();
        }
        catch (InvalidDataException e)
        {
            _stream.Dispose();
            throw file.Error(1, e.Message);
        }
    }

    public string? Compression { get; private set; }

    /// <summary>The encoding, as far as the file has been read.</summary>
    public string EncodingName { get; private set; } = "utf-8";

    /// <summary>The file's first lines, for telling its format.</summary>
    public static string Sample(DataFile file, int bytes)
    {
        using var blocks = new TextBlocks(file, bytes);
        var block = new TextBlock();
        var sample = new StringBuilder();
        while (sample.Length < bytes / 2 && blocks.Read(block))
        {
            sample.Append(Encoding.UTF8.GetString(block.Text));
        }

        return sample.ToString();
    }

    /// <summary>Fills the block with the next lines. False at the end of the file.</summary>
    public bool Read(TextBlock block)
    {
        if (!Fill(block))
        {
            return false;
        }

        UnifyLineEnds(block);
        if (_nextLine == 1 && block.Text.StartsWith(Encoding.UTF8.Preamble))
        {
            block.Text[3..].CopyTo(block.Buffer);
            block.Length -= 3;
        }

        int zero = block.Text.IndexOf((byte)0);
        if (zero >= 0)
        {
            throw _file.Error(LineAt(block, zero), "there is a zero byte here, so this is not a text file. Give a table or LIBSVM text.");
        }

        if (!Utf8.IsValid(block.Text))
        {
            block.Buffer = TextEncodings.Repair(block.Text);
            block.Length = block.Buffer.Length;
            EncodingName = "windows-1252";
        }

        block.FirstLine = _nextLine;
        _nextLine = LineAt(block, block.Length);
        return true;
    }

    public void Dispose() => _stream.Dispose();

    private void Decode()
    {
        var unpacked = new UnpackedStream(_stream);
        _stream = unpacked;
        Compression = unpacked.Compression;
        var content = new PeekStream(unpacked);
        _stream = content;
        if (TextEncodings.Refusal(content.Head) is { } refusal)
        {
            throw new InvalidDataException(refusal);
        }

        if (TextEncodings.Wide(content.Head) is { } wide)
        {
            EncodingName = wide.WebName;
            _stream = Encoding.CreateTranscodingStream(content, wide, Encoding.UTF8);
        }
    }

    private long LineAt(TextBlock block, int offset) => _nextLine + block.Buffer.AsSpan(0, offset).Count((byte)'\n');

    private bool Fill(TextBlock block)
    {
        int filled = _unfinishedLine.Length;
        int size = filled + _blockBytes;
        if (block.Buffer.Length <= size)
        {
            block.Buffer = new byte[size + _blockBytes / 8 + 1];
        }

        _unfinishedLine.CopyTo(block.Buffer, 0);
        _unfinishedLine = [];
        while (true)
        {
            filled = ReadUpTo(block, filled, size);
            Span<byte> bytes = block.Buffer.AsSpan(0, filled);
            int firstEnd = bytes.IndexOfAny((byte)'\n', (byte)'\r');
            if ((firstEnd < 0 ? filled : firstEnd) > DataLimits.LineBytes)
            {
                throw _file.Error(_nextLine, $"the line is longer than {DataLimits.LineBytes >> 20} MiB, which is the limit.");
            }

            if (filled < size)
            {
                // The end of the file, which may lack its last line end. The buffer has room for one.
                block.Buffer[filled] = (byte)'\n';
                block.Length = bytes is [] or [.., (byte)'\n'] ? filled : filled + 1;
                return filled > 0;
            }

            if (firstEnd >= 0)
            {
                block.Length = bytes.LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
                _unfinishedLine = bytes[block.Length..].ToArray();
                return true;
            }

            size = Math.Min(2 * size, DataLimits.LineBytes + 1);
            block.Buffer = new byte[size + 1];
            bytes.CopyTo(block.Buffer);
        }
    }

    private int ReadUpTo(TextBlock block, int filled, int size)
    {
        try
        {
            int read;
            while (filled < size && (read = _stream.Read(block.Buffer.AsSpan(filled, size - filled))) > 0)
            {
                filled += read;
            }

            return filled;
        }
        catch (InvalidDataException e)
        {
            throw _file.Error(LineAt(block, filled), e.Message);
        }
    }

    private void UnifyLineEnds(TextBlock block)
    {
        if (!_endedInReturn && !block.Text.Contains((byte)'\r'))
        {
            return;
        }

        int kept = 0;
        foreach (byte b in block.Text)
        {
            if (b != '\n' || !_endedInReturn)
            {
                block.Buffer[kept++] = b == '\r' ? (byte)'\n' : b;
            }

            _endedInReturn = b == '\r';
        }

        block.Length = kept;
    }
}
