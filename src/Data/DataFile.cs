using System.Security.Cryptography;

namespace Sfls.Data;

/// <summary>A data file, wherever it is kept. Its format is told by its content, never by its name.</summary>
internal sealed class DataFile
{
    private readonly Func<Stream> open;
    private Lazy<string> sha256;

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

    /// <summary>The rules by which it is read.</summary>
    public ReadingRules Rules { get; private init; } = new(ReadingRules.Current);

    /// <summary>The files that were joined to make this one, if they are at hand.</summary>
    public DataFile[]? Parts { get; init; }

    /// <summary>The rows, where they never were a file.</summary>
    public MemoryRows? Memory { get; init; }

    /// <summary>A file on this machine.</summary>
    /// <param name="path">Where it is.</param>
    /// <param name="name">What messages call it; by default, its path.</param>
    /// <param name="keepPipe">Keeps the bytes of a pipe, which is otherwise refused.</param>
    /// <exception cref="InputException">There is no such file.</exception>
    public static DataFile Local(string path, string? name = null, Func<Stream, Func<Stream>>? keepPipe = null)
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

        Func<Stream>? kept = null;
        Lock gate = new();
        return new DataFile(name, () =>
        {
            lock (gate)
            {
                Stream stream = kept?.Invoke() ?? OpenLocal(path, name);
                if (stream.CanSeek)
                {
                    return stream;
                }

                using (stream)
                {
                    kept = keepPipe?.Invoke(stream)
                        ?? throw new InputException($"{name}: this is a pipe, and it is read more than once. Save it to a file first.");
                }

                return kept();
            }
        });
    }

    /// <summary>The same file, to be read by one version of the rules.</summary>
    public DataFile Under(int reading) => reading == Rules.Version ? this : Afresh(reading);

    /// <summary>The same file, with no memory of what any reading of it has met.</summary>
    public DataFile Afresh(int reading) => new(Name, open) { Rules = new(reading), Parts = Parts, Memory = Memory, sha256 = sha256 };

    /// <summary>A file that this one holds, which is read by the same rules.</summary>
    public DataFile Inside(string name, Func<Stream> openInside) => new(name, openInside) { Rules = Rules };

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
        try
        {
            // Sharing for writes lets us read a file that a spreadsheet has open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0, FileOptions.SequentialScan);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{name}: the file cannot be read. {e.Message}");
        }
    }

    private string Hash()
    {
        using var stream = new BufferedStream(Open(), 1 << 16);
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }
}
