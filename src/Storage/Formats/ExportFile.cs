using System.Security.Cryptography;
using System.Text;
using Sfls.Algorithms;
using Sfls.Storage.Records;

namespace Sfls.Storage.Formats;

/// <summary>
/// A campaign outside a store: a signature and a version; each record's key, kind and body, with their lengths; and the SHA-256 of
/// all that.
/// </summary>
internal static class ExportFile
{
    private const int Version = 1;

    private static ReadOnlySpan<byte> Signature => "sfls campaign\n"u8;

    public static async Task WriteAsync(Stream output, IAsyncEnumerable<(RecordId Id, RecordBody Body)> records)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Write(Signature);
        Write(BitConverter.GetBytes(Version));
        byte[] buffer = new byte[1 << 16];
        await foreach ((RecordId id, RecordBody body) in records)
        {
            foreach (RecordBody field in new RecordBody[] { Encoding.UTF8.GetBytes(id.Key), Encoding.UTF8.GetBytes(id.Kind), body })
            {
                Write(BitConverter.GetBytes(field.Length));
                using Stream stream = field.Open();
                for (int read; (read = stream.Read(buffer)) > 0;)
                {
                    Write(buffer.AsSpan(0, read));
                }
            }
        }

        output.Write(hash.GetHashAndReset());

        void Write(ReadOnlySpan<byte> bytes)
        {
            hash.AppendData(bytes);
            output.Write(bytes);
        }
    }

    /// <exception cref="InputException">The file is of another kind, newer or damaged.</exception>
    public static void Check(Stream input, string name)
    {
        byte[] buffer = new byte[1 << 16];
        int start = Signature.Length + sizeof(int), read = input.ReadAtLeast(buffer.AsSpan(0, start), start, throwOnEndOfStream: false);
        if (read < start || !buffer.AsSpan().StartsWith(Signature))
        {
            throw new InputException($"{name}: this is not a campaign that 'sfls export' wrote, or its start is damaged.");
        }

        if (BitConverter.ToInt32(buffer, Signature.Length) is > Version and var found)
        {
            throw new InputException($"{name} has format version {found}, and this Sfls reads up to version {Version}. Upgrade Sfls.");
        }

        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(buffer, 0, start);
        for (long left; (left = Left(input)) > 0;)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            input.ReadExactly(part);
            hash.AppendData(part);
        }

        read = input.ReadAtLeast(buffer, SHA256.HashSizeInBytes, throwOnEndOfStream: false);
        if (!hash.GetHashAndReset().AsSpan().SequenceEqual(buffer.AsSpan(0, read)))
        {
            throw Damaged(name, "its checksum does not match, so it was cut short or changed");
        }
    }

    /// <summary>The records of a file that has been checked, from the first. A large body is read from the file when it is used.</summary>
    public static IEnumerable<(RecordId Id, RecordBody Body)> Read(Stream input, string name)
    {
        long next = Signature.Length + sizeof(int), end = input.Length - SHA256.HashSizeInBytes;
        while (next < end)
        {
            yield return (new(Encoding.UTF8.GetString(Field().ToArray()), Encoding.UTF8.GetString(Field().ToArray())), Field());
        }

        RecordBody Field()
        {
            long length = BitConverter.ToInt64(Bytes(next, sizeof(long))), start = next + sizeof(long);
            next = length >= 0 && length <= end - start ? start + length : throw Damaged(name, "a record runs past its end");
            return length <= PartList.PartBytes
                ? Bytes(start, length)
                : new RecordBody(length, () => new ChunkStream((int)((length - 1) / PartList.PartBytes) + 1, Chunk));

            byte[] Chunk(int index) =>
                Bytes(
                    start + ((long)index * PartList.PartBytes), Math.Min(PartList.PartBytes, length - ((long)index * PartList.PartBytes)));
        }

        byte[] Bytes(long start, long count)
        {
            byte[] bytes = new byte[count];
            input.Position = start;
            input.ReadExactly(bytes);
            return bytes;
        }
    }

    public static InputException Damaged(string name, string cause) => new($"{name} is damaged: {cause}. Nothing was imported.");

    private static long Left(Stream input) => input.Length - SHA256.HashSizeInBytes - input.Position;
}
