using System.IO.Compression;
using System.Runtime.CompilerServices;
using SharpCompress.Compressors.BZip2;
using SharpCompress.Compressors.Xz;

namespace Sfls.Algorithms.Data.Reading;

/// <summary>
/// A file's bytes, unpacked if it is an archive. Damage and excess size are thrown as <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class UnpackedStream : ForwardStream
{
    private readonly PeekStream packed;
    private Stream? content;

    public UnpackedStream(Stream file)
    {
        packed = new PeekStream(file);
        Compression = packed.Head switch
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
        int read = Compression is null ? packed.Read(buffer) : Unpack(buffer);
        Consumed += read;
        CheckSize(Consumed);
        if (Consumed > DataLimits.UnpackAllowance && Consumed > packed.Position * DataLimits.UnpackRatio)
        {
            throw new InvalidDataException(
                $"the archive unpacks to more than {DataLimits.UnpackRatio} times its size, which is the limit. "
                + "If it is real data, unpack it first.");
        }

        return read;
    }

    protected override void Dispose(bool disposing)
    {
        content?.Dispose();
        packed.Dispose();
        base.Dispose(disposing);
    }

    private static void CheckSize(long bytes)
    {
        if (bytes > DataLimits.UnpackedBytes)
        {
            throw new InvalidDataException($"the file holds more than {DataLimits.UnpackedBytes >> 30} GiB, which is the limit.");
        }
    }

    private int Unpack(Span<byte> buffer)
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
        catch (Exception e) when (!packed.Failed)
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
        return new GZipStream(packed, CompressionMode.Decompress);
    }

    // Apart, so that other files never load that assembly.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private Stream OpenWithSharpCompress() => Compression == "xz"
        ? new XZStream(packed)
        : BZip2Stream.Create(packed, SharpCompress.Compressors.CompressionMode.Decompress, decompressConcatenated: true);

    /// <summary>The xz decoder stops after one stream, but a file may have several, with zeros between them.</summary>
    private bool HasAnotherXzStream()
    {
        while (Compression == "xz" && packed.Head is [0, ..])
        {
            packed.ReadByte();
        }

        return Compression == "xz" && !packed.Head.IsEmpty;
    }
}
