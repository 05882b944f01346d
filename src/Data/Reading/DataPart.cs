using System.Runtime.CompilerServices;

namespace Sfls.Data.Reading;

/// <summary>One file of rows, taken out of whatever holds it: a list of parts, or a zip archive.</summary>
/// <param name="File">Its bytes. Those of a binary format can seek; those of text may still be compressed.</param>
/// <param name="Binary">Its format, if it is not text.</param>
/// <param name="Compression">How it was compressed, or null.</param>
internal sealed record DataPart(DataFile File, DataFormat? Binary, string? Compression)
{
    private const int MagicBytes = 8;

    // Unpacking may copy a file, so it is done once for each.
    private static readonly ConditionalWeakTable<DataFile, DataPart[]> Unpacked = [];

    /// <summary>A file's parts, in order: one, unless it is a list. Empty ones are passed over where there are others.</summary>
    public static DataPart[] Of(DataFile file) => Unpacked.GetValue(file, whole =>
    {
        DataPart[] parts = Unpack(whole, inList: false, inZip: false);
        return parts.Length > 0 ? parts : [new(whole.Inside(whole.Name, () => Stream.Null), null, null)];
    });

    private static DataPart[] Unpack(DataFile file, bool inList, bool inZip)
    {
        (byte[] head, string? compression) = file.Parts is null ? Head(file) : ([], null);
        if (file.Parts is not null || (!inList && !inZip && compression is null && head.AsSpan().StartsWith(PartBundle.Mark)))
        {
            return [.. (file.Parts ?? PartBundle.Split(file)).SelectMany(part => Unpack(file.Inside(part.Name, part.Open), true, false))];
        }

        string? packing = inZip ? "zip" : compression;
        return head switch
        {
            [] => [],
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 0x20 and not (9 or 10 or 13), ..] =>
                [new(Seekable(file, compression), DataFormat.Parquet, packing)],
            [0xD0, 0xCF, 0x11, 0xE0, ..] => [new(Seekable(file, compression), DataFormat.Excel, packing)],
            [(byte)'P', (byte)'K', < 0x20, ..] => UnpackZip(file, head, compression, inZip),
            _ => [new(file, null, packing)],
        };
    }

    // Apart, so that other files never load the libraries for zip.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DataPart[] UnpackZip(DataFile file, byte[] head, string? compression, bool inZip)
    {
        if (!ZipFiles.IsZip(head))
        {
            return [new(file, null, inZip ? "zip" : compression)];
        }

        DataFile archive = Seekable(file, compression);
        string[] paths = ZipFiles.List(archive);
        if (ZipFiles.IsWorkbook(paths))
        {
            ZipFiles.CheckSize(archive);
            return [new(archive, DataFormat.Excel, inZip ? "zip" : compression)];
        }

        return inZip
            ? throw file.Error("this is an archive inside an archive. Extract it first.")
            : Unpack(ZipFiles.OnlyMember(archive, paths), inList: false, inZip: true);
    }

    private static (byte[] Head, string? Compression) Head(DataFile file)
    {
        using Stream raw = file.Open();
        try
        {
            using var content = new DecompressedStream(raw);
            var head = new byte[MagicBytes];
            return (head[..content.ReadAtLeast(head, MagicBytes, throwOnEndOfStream: false)], content.Compression);
        }
        catch (InvalidDataException e)
        {
            throw file.Error(1, e.Message);
        }
    }

    private static DataFile Seekable(DataFile file, string? compression) =>
        Spool.Seekable(compression is null ? file : file.Inside(file.Name, () => new DecompressedStream(file.Open())));
}
