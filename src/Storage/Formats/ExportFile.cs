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

    public static async Task WriteAsync(Stream output, IAsyncEnumerable<(RecordId Id, byte[] Body)> records)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Write(Signature);
        Write(BitConverter.GetBytes(Version));
        await foreach ((RecordId id, byte[] body) in records)
        {
            foreach (byte[] part in new[] { Encoding.UTF8.GetBytes(id.Key), Encoding.UTF8.GetBytes(id.Kind), body })
            {
                Write(BitConverter.GetBytes(part.Length));
                Write(part);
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

    /// <summary>The records of a file that has been checked, from the first.</summary>
    public static IEnumerable<(RecordId Id, byte[] Body)> Read(Stream input, string name)
    {
        input.Position = Signature.Length + sizeof(int);
        using BinaryReader reader = new(input, Encoding.UTF8, leaveOpen: true);
        while (Left(input) > 0)
        {
            yield return (new(Encoding.UTF8.GetString(Part()), Encoding.UTF8.GetString(Part())), Part());
        }

        byte[] Part() => reader.ReadInt32() is >= 0 and var length && length <= Left(input)
            ? reader.ReadBytes(length)
            : throw Damaged(name, "a record runs past its end");
    }

    public static InputException Damaged(string name, string cause) => new($"{name} is damaged: {cause}. Nothing was imported.");

    private static long Left(Stream input) => input.Length - SHA256.HashSizeInBytes - input.Position;
}
