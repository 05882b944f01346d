using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Sfls.Data.Reading;

/// <summary>Tells how a file spells its characters, and turns them into UTF-8.</summary>
internal static class TextEncodings
{
    /// <summary>UTF-16 or UTF-32, by a byte-order mark or by the zeros in ASCII text; otherwise null.</summary>
    public static Encoding? Wide(ReadOnlySpan<byte> head) => head switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>What to tell someone who gave a well-known kind of file that is not read; otherwise null.</summary>
    public static string? Refusal(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] => "this is an archive inside an archive. Extract it first.",
        [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] or [(byte)'R', (byte)'a', (byte)'r', (byte)'!', 0x1A, ..] =>
            "this is a 7z or RAR archive. Extract it, or use zip, gzip, bzip2, xz or zstd.",
        [(byte)'P', (byte)'A', (byte)'R', (byte)'E', < 9 or > 0x7E, ..] => "this is an encrypted Parquet file. Save it without encryption.",
        _ when head.StartsWith("ARROW1\0"u8) => "this is an Arrow or Feather file. Save it as Parquet or CSV.",
        _ when head.StartsWith("SQLite format 3\0"u8) => "this is an SQLite database. Save its table as Parquet or CSV.",
        _ when head.StartsWith("<stata_dta>"u8) || head.StartsWith("$FL2@"u8) => "this is a Stata or SPSS file. Save it as Parquet or CSV.",
        _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) && head[256] == 0 => "this is a tar archive. Extract it, or use zip.",
        _ => null,
    };

    /// <summary>
    /// Reads each line that is not UTF-8 as Windows-1252. Going by lines makes the result the same wherever blocks end.
    /// </summary>
    public static byte[] Repair(ReadOnlySpan<byte> lines)
    {
        Encoding windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        var repaired = new ArrayBufferWriter<byte>(lines.Length);
        while (!lines.IsEmpty)
        {
            ReadOnlySpan<byte> line = lines[..(lines.IndexOf((byte)'\n') + 1)];
            repaired.Write(Utf8.IsValid(line) ? line : Encoding.UTF8.GetBytes(Decode(line, windows1252)));
            lines = lines[line.Length..];
        }

        return repaired.WrittenSpan.ToArray();
    }

    /// <summary>A line that is mostly UTF-8 has had stray bytes pasted into it, and only those are Windows-1252.</summary>
    private static string Decode(ReadOnlySpan<byte> line, Encoding windows1252)
    {
        var mixed = new StringBuilder(line.Length);
        Span<char> letter = stackalloc char[2];
        int utf8Lead = 0;
        for (int at = 0, length; at < line.Length; at += length)
        {
            bool valid = Rune.DecodeFromUtf8(line[at..], out Rune rune, out length) == OperationStatus.Done;
            length = valid ? length : 1;
            utf8Lead += !valid ? -1 : length > 1 ? 1 : 0;
            mixed.Append(letter[..(valid ? rune.EncodeToUtf16(letter) : windows1252.GetChars(line.Slice(at, 1), letter))]);
        }

        return utf8Lead >= 0 ? mixed.ToString() : windows1252.GetString(line);
    }
}
