using System.IO.Compression;
using System.IO.Hashing;
using Sfls.Common;

namespace Sfls.Data.Reading;

/// <summary>The files in a zip archive, which may be a workbook.</summary>
internal static class ZipFiles
{
    private static readonly string[] Documents = [".md", ".pdf", ".html", ".names", ".doc", ".docx"];

    public static bool IsZip(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    /// <summary>The paths of the files in an archive that can seek, less those that an archiver adds of itself.</summary>
    public static string[] List(DataFile archive)
    {
        using ZipArchive zip = Open(archive);
        return [.. zip.Entries.Select(entry => entry.FullName)
            .Where(path => path is not ("" or [.., '/']) && !path.StartsWith("__MACOSX/", StringComparison.Ordinal))
            .Where(path => Path.GetFileName(path) is not (['.', ..] or "Thumbs.db"))];
    }

    public static bool IsWorkbook(string[] paths) =>
        Array.Exists(paths, path => path.StartsWith("xl/workbook", StringComparison.OrdinalIgnoreCase));

    /// <summary>The one file of data in an archive. Two are never joined unasked: they may be training and test rows.</summary>
    public static DataFile OnlyMember(DataFile archive, string[] paths)
    {
        if (paths.Contains("content.xml") && paths.Contains("mimetype"))
        {
            throw archive.Error("this is an OpenDocument file. Save the sheet as an Excel workbook or as CSV.");
        }

        string[] data = paths.Length == 1 ? paths : Array.FindAll(paths, path => !IsDocument(path));
        return data switch
        {
            [var only] => Member(archive, only, $"{archive.Name}/{Wording.Printable(only)}"),
            [] => throw archive.Error("the zip archive holds no file of data."),
            _ => throw archive.Error($"the zip archive holds {data.Length} files: {Wording.List(data)}. "
                + $"Name one, as in '{archive.Name}/{Wording.Printable(data[0])}', or several by a pattern."),
        };
    }

    /// <summary>One file of an archive. Its streams throw <see cref="InvalidDataException"/> where it is damaged.</summary>
    public static DataFile Member(DataFile archive, string path, string name) => archive.Inside(name, () =>
    {
        ZipArchive zip = Open(archive);
        try
        {
            ZipArchiveEntry entry = zip.GetEntry(path)!;
            DataLimits.CheckExpansion(entry.Length, entry.CompressedLength);
            return entry.IsEncrypted
                ? throw new InvalidDataException("the file is encrypted. Extract it first.")
                : new MemberStream(zip, entry);
        }
        catch (InvalidDataException e)
        {
            zip.Dispose();
            throw new InputException($"{name}: {e.Message}");
        }
    });

    /// <summary>Holds a workbook to the limits on size. No entry gives more bytes than it declares.</summary>
    public static void CheckSize(DataFile archive)
    {
        using ZipArchive zip = Open(archive);
        using Stream stream = archive.Open();
        try
        {
            DataLimits.CheckExpansion(
                zip.Entries.Sum(entry => Math.Clamp(entry.Length, 0, DataLimits.DecompressedBytes + 1)), stream.Length);
        }
        catch (InvalidDataException e)
        {
            throw archive.Error(e.Message);
        }
    }

    private static bool IsDocument(string path) => Documents.Contains(Path.GetExtension(path), Labels.Comparer)
        || Path.GetFileNameWithoutExtension(path).ToUpperInvariant() is "README" or "LICENSE" or "LICENCE" or "INDEX" or "_SUCCESS";

    private static ZipArchive Open(DataFile archive)
    {
        Stream stream = archive.Open();
        try
        {
            var zip = new ZipArchive(stream, ZipArchiveMode.Read);
            _ = zip.Entries;
            return zip;
        }
        catch (Exception e) when (e is InvalidDataException or IOException or ArgumentException)
        {
            stream.Dispose();
            throw archive.Error("the zip archive or workbook is cut off or damaged.");
        }
    }

    /// <summary>The runtime does not compare an entry with its checksum, so this does.</summary>
    private sealed class MemberStream(ZipArchive zip, ZipArchiveEntry entry) : ForwardStream
    {
        private readonly Crc32 checksum = new();
        private Stream? content;

        public override int Read(Span<byte> buffer)
        {
            const string Damaged = "the zip archive is damaged, or packed by another method than deflate.";
            int read;
            try
            {
                read = (content ??= entry.Open()).Read(buffer);
            }
            catch (Exception e) when (e is InvalidDataException or IOException or ArgumentException or NotSupportedException)
            {
                throw new InvalidDataException(Damaged, e);
            }

            checksum.Append(buffer[..read]);
            Consumed += read;
            bool isSound = read > 0 || buffer.IsEmpty || (Consumed == entry.Length && checksum.GetCurrentHashAsUInt32() == entry.Crc32);
            return isSound && Consumed <= entry.Length ? read : throw new InvalidDataException(Damaged);
        }

        protected override void Dispose(bool disposing)
        {
            content?.Dispose();
            zip.Dispose();
            base.Dispose(disposing);
        }
    }
}
