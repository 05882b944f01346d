using System.Security.Cryptography;

namespace Sfls.Data;

/// <summary>A data file, wherever it is kept. Its format is told by its content, never by its name.</summary>
internal sealed class DataFile
{
    private readonly Func<Stream> open;
    private readonly Lazy<string> sha256;

    /// <summary>Describes a file.</summary>
    /// <param name="name">What messages call the file.</param>
    /// <param name="open">Gives a new stream over the same bytes each time it is called.</param>
    public DataFile(string name, Func<Stream> open)
    {
        Name = name;
        this.open = open;
        sha256 = new Lazy<string>(Hash);
    }

    /// <summary>What messages call the file.</summary>
    public string Name { get; }

    /// <summary>The SHA-256 of the file's bytes in lower-case hexadecimal, worked out on first use.</summary>
    public string Sha256 => sha256.Value;

    /// <summary>A file on this machine.</summary>
    /// <param name="path">Where it is.</param>
    /// <param name="name">What messages call it; by default, its path.</param>
    /// <exception cref="InputException">There is no such file.</exception>
    public static DataFile Local(string path, string? name = null)
    {
        name ??= path;
        if (path.Length == 0)
        {
            throw new InputException("a file's name is empty.");
        }

        if (!File.Exists(path))
        {
            string place = name == path ? "" : $" (looked for {path})";
            throw new InputException(
                Directory.Exists(path) ? $"{name}: this is a folder, not a file." : $"{name}: no such file{place}.");
        }

        return new DataFile(name, () => OpenLocal(path, name));
    }

    /// <summary>Opens a new stream at the file's first byte. The caller disposes of it.</summary>
    public Stream Open() => open();

    /// <summary>Files of different lengths, the usual case, are told apart without hashing them.</summary>
    public bool HasSameBytes(DataFile other)
    {
        using Stream mine = Open(), theirs = other.Open();
        return ReferenceEquals(this, other)
            || (!(mine.CanSeek && theirs.CanSeek && mine.Length != theirs.Length) && Sha256 == other.Sha256);
    }

    public InputException Error(string cause, string? key = null) => new($"{Name}: {cause}") { Key = key };

    public InputException Error(long line, string cause) => new($"{Name}, line {line}: {cause}");

    private static FileStream OpenLocal(string path, string name)
    {
        FileStream stream;
        try
        {
            // Sharing for writes lets us read a file that a spreadsheet has open.
            stream =
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{name}: the file cannot be read. {e.Message}");
        }

        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new InputException($"{name}: this is a pipe, and data is read more than once. Save it to a file first.");
        }

        return stream;
    }

    private string Hash()
    {
        using var stream = new BufferedStream(Open(), 1 << 16);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }
}
