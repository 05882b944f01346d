using System.Diagnostics.CodeAnalysis;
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
            [0x28, 0xB5, 0x2F, 0xFD, ..] or [>= 0x50 and <= 0x5F, 0x2A, 0x4D, 0x18, ..] => "zstd",
            _ => null,
        };
        if (file.CanSeek)
        {
            DataLimits.CheckSize(file.Length);
        }
    }

    public string? Compression { get; }

    public override int Read(Span<byte> buffer)
    {
        int read = Compression is null ? compressed.Read(buffer) : Decompress(buffer);
        Consumed += read;
        DataLimits.CheckExpansion(Consumed, compressed.Position);
        return read;
    }

    protected override void Dispose(bool disposing)
    {
        content?.Dispose();
        compressed.Dispose();
        base.Dispose(disposing);
    }

    private int Decompress(Span<byte> buffer)
    {
        try
        {
            content ??= Compression switch { "gzip" => OpenGzip(), "zstd" => OpenZstd(), _ => OpenWithSharpCompress() };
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

    // These two are apart, so that other files never load their assemblies.
    [MethodImpl(MethodImplOptions.NoInlining)]
    [SuppressMessage("Performance", "CA1859", Justification = "The caller would load the assembly of the exact type.")]
    private Stream OpenZstd() => new ZstdSharp.DecompressionStream(compressed);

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
