namespace Sfls.Data.Reading;

/// <summary>
/// Keeps the bytes of a stream that can be read only once or only forwards: in memory if few, or else in a temporary file.
/// </summary>
internal static class Spool
{
    private const int MemoryBytes = 32 << 20;

    /// <summary>The same file, whose streams can seek.</summary>
    public static DataFile Seekable(DataFile file)
    {
        using Stream stream = file.Open();
        return stream.CanSeek ? file : file.Inside(file.Name, Keep(stream, file.Name));
    }

    /// <summary>Reads the stream to its end, and gives a way to open its bytes any number of times.</summary>
    public static Func<Stream> Keep(Stream source, string name)
    {
        var buffer = new byte[1 << 16];
        var memory = new MemoryStream();
        FileStream? overflow = null;
        try
        {
            for (int read; (read = source.Read(buffer)) > 0;)
            {
                if (overflow is null && memory.Length + read > MemoryBytes)
                {
                    memory.WriteTo(overflow = CreateTemporary());
                    memory = new MemoryStream();
                }

                Stream kept = overflow ?? (Stream)memory;
                DataLimits.CheckSize(kept.Position + read);
                kept.Write(buffer, 0, read);
            }
        }
        catch (Exception e) when (e is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            overflow?.Dispose();
            throw new InputException(e is InvalidDataException
                ? $"{name}: {e.Message}"
                : $"{name}: this has to be copied to the temporary folder to be read, and that failed. {e.Message}");
        }

        // The temporary file is closed, and so removed, once nothing can open it again.
        return overflow is null
            ? () => new MemoryStream(memory.GetBuffer(), 0, (int)memory.Length, writable: false)
            : () => new SharedFileStream(overflow);
    }

    private static FileStream CreateTemporary()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0,
            OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None);
        if (!OperatingSystem.IsWindows())
        {
            // With its name gone, not even a killed process leaves it behind.
            File.Delete(path);
        }

        return file;
    }

    private sealed class SharedFileStream(FileStream file) : SeekableStream(file.Length)
    {
        protected override int ReadAt(long position, Span<byte> buffer) => RandomAccess.Read(file.SafeFileHandle, buffer, position);
    }
}
