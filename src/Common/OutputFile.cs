namespace Sfls.Common;

/// <summary>Writes the files that users ask for. A reader, or a crash, sees the old file or the new one and never a part.</summary>
internal static class OutputFile
{
    public static void Write(string path, Action<Stream> write)
    {
        string draft = Prepare(path);
        try
        {
            using (FileStream stream = new(draft, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>
    /// Makes the file's folder and proves it writable, so that a bad path is refused before any work. Gives a draft's path.
    /// </summary>
    public static string Prepare(string path)
    {
        try
        {
            if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            {
                throw new IOException("It is a folder.");
            }

            string draft = $"{Path.GetFullPath(path)}.{Environment.ProcessId}.tmp";
            Directory.CreateDirectory(Path.GetDirectoryName(draft)!);
            File.Create(draft, 1, FileOptions.DeleteOnClose).Dispose();
            return draft;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: the file cannot be written. {error.Message}");
        }
    }
}
