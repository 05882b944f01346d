using System.IO.Compression;
using System.Runtime.CompilerServices;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace Sfls.Data.Reading;

/// <summary>
/// A file's bytes, decompressed if it is an archive. Damage and excess size are thrown as <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class DecompressedStream : ForwardStream
{
    private readonly PeekStream compressed;
    private Stream? content;

    public DecompressedStream(Stream file)
    {
        compressed = new PeekStream(file);
        Compression = compressed.Head switch
        {
            [0x1F, 0x8B, ..] => "gzip",
            [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', 0x31 or 0x17, ..] => "bzip2",
            [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', ..] => "xz",
            _ => null,
        };
        if (file.CanSeek)
        {
            CheckSize(file.Length);
        }
    }

    public string? Compression { get; }

    public override int Read(Span<byte> buffer)
    {
        int read = Compression is null ? compressed.Read(buffer) : Decompress(buffer);
        Consumed += read;
        CheckSize(Consumed);
        if (Consumed > DataLimits.CompressionAllowance && Consumed > compressed.Position * DataLimits.CompressionRatio)
        {
            throw new InvalidDataException(
                $"the archive decompresses to more than {DataLimits.CompressionRatio} times its size, which is the limit. "
                + "If it is real data, decompress it first.");
        }

        return read;
    }

    protected override void Dispose(bool disposing)
    {
        content?.Dispose();
        compressed.Dispose();
        base.Dispose(disposing);
    }

    private static void CheckSize(long bytes)
    {
        if (bytes > DataLimits.DecompressedBytes)
        {
            throw new InvalidDataException($"the file holds more than {DataLimits.DecompressedBytes >> 30} GiB, which is the limit.");
        }
    }

    private int Decompress(Span<byte> buffer)
    {
        try
        {
            content ??= Compression == "gzip" ? OpenGzip() : OpenWithSharpCompress();
            int read;
            while ((read = content.Read(buffer)) == 0 && !buffer.IsEmpty && HasAnotherXzStream())
            {
                content = OpenWithSharpCompress();
            }

            return read;
        }
        catch (Exception e) when (!compressed.Failed)
        {
            // The decoders report damage with exceptions of many types, their own and the runtime's.
            throw new InvalidDataException($"the {Compression} archive is cut off or damaged.", e);
        }
    }

    private GZipStream OpenGzip()
    {
        // Without this, a cut-off archive reads as if it were whole. The runtime reads the switch once, so the package
        // also sets it in each host's runtime configuration, for hosts that have used gzip already.
        AppContext.SetSwitch("System.IO.Compression.UseStrictValidation", true);
        return new GZipStream(compressed, CompressionMode.Decompress);
    }

    // Apart, so that other files never load that assembly.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Stream OpenWithSharpCompress() => Compression == "xz"
        ? new XZStream(compressed)
        : BZip2Stream.Create(compressed, SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true);

    /// <summary>The xz decoder stops after one stream, but a file may have several, with zeros between them.</summary>
    private bool HasAnotherXzStream()
    {
        while (Compression == "xz" && compressed.Head is [0, ..])
        {
            compressed.ReadByte();
        }

        return Compression == "xz" && !compressed.Head.IsEmpty;
    }
}
