using System.Text;
using System.Text.Unicode;

namespace Sfls.Data.Reading;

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

    private readonly DataFile file;
    private readonly int blockBytes;
    private Stream stream;
    private byte[] unfinishedLine = [];
    private long nextLine = 1;
    private bool endedInReturn;

    public TextBlocks(DataFile file, int blockBytes = DefaultBlockBytes)
    {
        this.file = file;
        this.blockBytes = blockBytes;
        stream = file.Open();
        try
        {
            Decode();
        }
        catch (InvalidDataException e)
        {
            stream.Dispose();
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

    /// <summary>The file's lines with their numbers, less their line ends. Each is valid until the next is asked for.</summary>
    public static IEnumerable<(long Number, ReadOnlyMemory<byte> Text)> Lines(DataFile file, int blockBytes = DefaultBlockBytes)
    {
        using var blocks = new TextBlocks(file, blockBytes);
        for (var block = new TextBlock(); blocks.Read(block);)
        {
            long number = block.FirstLine;
            for (int at = 0, length; at < block.Length; at += length + 1)
            {
                length = block.Text[at..].IndexOf((byte)'\n');
                yield return (number++, block.Buffer.AsMemory(at, length));
            }
        }
    }

    /// <summary>Fills the block with the next lines. False at the end of the file.</summary>
    public bool Read(TextBlock block)
    {
        if (!Fill(block))
        {
            return false;
        }

        UnifyLineEnds(block);
        if (nextLine == 1 && block.Text.StartsWith(Encoding.UTF8.Preamble))
        {
            block.Text[3..].CopyTo(block.Buffer);
            block.Length -= 3;
        }

        int zero = block.Text.IndexOf((byte)0);
        if (zero >= 0)
        {
            throw file.Error(LineAt(block, zero), "there is a zero byte here, so this is not a text file. Give a table or LIBSVM text.");
        }

        if (!Utf8.IsValid(block.Text))
        {
            block.Buffer = TextEncodings.Repair(block.Text);
            block.Length = block.Buffer.Length;
            EncodingName = "windows-1252";
        }

        if (block.Text.IndexOf("\uFEFF"u8) >= 0)
        {
            DropMarks(block);
        }

        block.FirstLine = nextLine;
        nextLine = LineAt(block, block.Length);
        return true;
    }

    public void Dispose() => stream.Dispose();

    private void Decode()
    {
        var decompressed = new DecompressedStream(stream);
        stream = decompressed;
        Compression = decompressed.Compression;
        var content = new PeekStream(decompressed);
        stream = content;
        if (TextEncodings.Refusal(content.Head) is { } refusal)
        {
            throw new InvalidDataException(refusal);
        }

        if (TextEncodings.Wide(content.Head) is { } wide)
        {
            EncodingName = wide.WebName;
            stream = Encoding.CreateTranscodingStream(content, wide, Encoding.UTF8);
        }
    }

    /// <summary>Files that were joined end to end leave their byte-order marks at the starts of lines.</summary>
    private void DropMarks(TextBlock block)
    {
        int kept = 0;
        for (int at = 0; at < block.Length; at++)
        {
            if ((kept == 0 || block.Buffer[kept - 1] == '\n') && block.Text[at..].StartsWith("\uFEFF"u8) && file.Rules.Depart())
            {
                at += 2;
            }
            else
            {
                block.Buffer[kept++] = block.Buffer[at];
            }
        }

        block.Length = kept;
    }

    private long LineAt(TextBlock block, int offset) => nextLine + block.Buffer.AsSpan(0, offset).Count((byte)'\n');

    private bool Fill(TextBlock block)
    {
        int filled = unfinishedLine.Length;
        int size = filled + blockBytes;
        if (block.Buffer.Length <= size)
        {
            block.Buffer = new byte[size + blockBytes / 8 + 1];
        }

        unfinishedLine.CopyTo(block.Buffer, 0);
        unfinishedLine = [];
        while (true)
        {
            filled = ReadUpTo(block, filled, size);
            Span<byte> bytes = block.Buffer.AsSpan(0, filled);
            int firstEnd = bytes.IndexOfAny((byte)'\n', (byte)'\r');
            if ((firstEnd < 0 ? filled : firstEnd) > DataLimits.LineBytes)
            {
                throw file.Error(nextLine, $"the line is longer than {DataLimits.LineBytes >> 20} MiB, which is the limit.");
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
                unfinishedLine = bytes[block.Length..].ToArray();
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
            while (filled < size && (read = stream.Read(block.Buffer.AsSpan(filled, size - filled))) > 0)
            {
                filled += read;
            }

            return filled;
        }
        catch (InvalidDataException e)
        {
            throw file.Error(LineAt(block, filled), e.Message);
        }
    }

    private void UnifyLineEnds(TextBlock block)
    {
        if (!endedInReturn && !block.Text.Contains((byte)'\r'))
        {
            return;
        }

        int kept = 0;
        foreach (byte b in block.Text)
        {
            if (b != '\n' || !endedInReturn)
            {
                block.Buffer[kept++] = b == '\r' ? (byte)'\n' : b;
            }

            endedInReturn = b == '\r';
        }

        block.Length = kept;
    }
}
