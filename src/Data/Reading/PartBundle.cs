using System.Buffers.Binary;

namespace Sfls.Data.Reading;

/// <summary>
/// Several part files as one run of bytes, so that they are hashed, uploaded and stored as any file is: a mark, a version, the
/// number of parts, the length of each, and then their bytes. Their names are left out, since content alone names a problem.
/// </summary>
internal static class PartBundle
{
    public const int MostParts = 100_000;

    private const int Version = 1, HeadBytes = 16;

    public static ReadOnlySpan<byte> Mark => "\0SflsPrt"u8;

    public static DataFile Join(string name, DataFile[] parts) => new(name, () => new JoinedStream(parts)) { Parts = parts };

    /// <summary>The parts of a stored bundle.</summary>
    public static DataFile[] Split(DataFile bundle)
    {
        DataFile whole = Spool.Seekable(bundle);
        using var reader = new BinaryReader(new BufferedStream(whole.Open()));
        long size = reader.BaseStream.Length;
        reader.BaseStream.Position = Mark.Length;
        (int version, int count) = size >= HeadBytes ? (reader.ReadInt32(), reader.ReadInt32()) : (0, 0);
        if (version > Version)
        {
            throw bundle.Error($"its parts are stored in format version {version}, and this program reads up to {Version}. Upgrade sfls.");
        }

        long next = HeadBytes + 8L * count;
        var parts = new DataFile[count is > 0 and <= MostParts && next <= size ? count : throw Damaged()];
        for (int part = 0; part < count; part++)
        {
            long start = next, length = reader.ReadInt64();
            next += length >= 0 && length <= size - start ? length : throw Damaged();
            parts[part] = bundle.Inside($"{bundle.Name} (part {part + 1})", () => new SliceStream(whole.Open(), start, length));
        }

        return parts;

        InputException Damaged() => bundle.Error("the stored parts are cut off or damaged.");
    }

    private static byte[] Head(DataFile[] parts)
    {
        var head = new byte[HeadBytes + 8 * parts.Length];
        Mark.CopyTo(head);
        BinaryPrimitives.WriteInt32LittleEndian(head.AsSpan(8), Version);
        BinaryPrimitives.WriteInt32LittleEndian(head.AsSpan(12), parts.Length);
        for (int part = 0; part < parts.Length; part++)
        {
            using Stream stream = parts[part].Open();
            BinaryPrimitives.WriteInt64LittleEndian(head.AsSpan(HeadBytes + 8 * part), stream.Length);
        }

        return head;
    }

    private sealed class JoinedStream(DataFile[] parts) : ForwardStream
    {
        private Stream current = new MemoryStream(Head(parts));
        private int next;

        public override int Read(Span<byte> buffer)
        {
            int read;
            while ((read = current.Read(buffer)) == 0 && !buffer.IsEmpty && next < parts.Length)
            {
                current.Dispose();
                current = parts[next++].Open();
            }

            Consumed += read;
            return read;
        }

        protected override void Dispose(bool disposing)
        {
            current.Dispose();
            base.Dispose(disposing);
        }
    }
}
