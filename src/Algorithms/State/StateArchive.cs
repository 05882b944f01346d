using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Sfls.Common;

namespace Sfls.Algorithms.State;

/// <summary>
/// Writes or reads state as exact bits: a format version, little-endian values, and a checksum. One method of the owner lists
/// its fields for both directions, so the two cannot drift apart.
/// </summary>
internal sealed class StateArchive
{
    private const int Overhead = sizeof(int) + sizeof(ulong);

    // It works on a stream or on memory, and with neither it only counts the bytes.
    private readonly Stream? stream;
    private readonly XxHash3? streamed;
    private readonly byte[]? output;
    private readonly ReadOnlyMemory<byte> input;
    private readonly long end;
    private long position;

    private StateArchive(ReadOnlyMemory<byte> input) => (this.input, end, Reading) = (input, input.Length, true);

    private StateArchive(byte[]? output) => this.output = output;

    private StateArchive(Stream stream, long? toRead) =>
        (this.stream, streamed, end, Reading) = (stream, new(), toRead ?? 0, toRead is not null);

    public bool Reading { get; }

    /// <summary>The format's version: the newest when writing, and what was stored when reading.</summary>
    public int Version { get; private set; }

    public static long Measure(int version, Action<StateArchive> transfer)
    {
        StateArchive measure = new(output: null) { Version = version };
        transfer(measure);
        return Overhead + measure.position;
    }

    /// <summary>Calls <paramref name="transfer"/> twice: growing a buffer to tens of megabytes costs more than measuring first.</summary>
    public static byte[] Write(int version, Action<StateArchive> transfer)
    {
        byte[] bytes = LargeArray.Unset<byte>(checked((int)Measure(version, transfer)));
        StateArchive archive = new(output: bytes) { Version = version };
        archive.Value(version);
        transfer(archive);
        archive.Value(XxHash3.HashToUInt64(bytes.AsSpan(0, (int)archive.position)));
        return archive.position == bytes.Length ? bytes : throw new InvalidOperationException("The state changed while it was saved.");
    }

    /// <summary>Writes the same bytes with no copy in memory.</summary>
    public static void Write(Stream stream, int version, Action<StateArchive> transfer)
    {
        StateArchive archive = new(stream, toRead: null) { Version = version };
        archive.Value(version);
        transfer(archive);
        archive.Value(archive.streamed!.GetCurrentHashAsUInt64());
    }

    public static void Read(ReadOnlyMemory<byte> bytes, string what, int newest, Action<StateArchive> transfer)
    {
        if (bytes.Length < Overhead || XxHash3.HashToUInt64(bytes.Span[..^8]) != MemoryMarshal.Read<ulong>(bytes.Span[^8..]))
        {
            throw Damaged(what);
        }
        new StateArchive(input: bytes[..^8]).ReadAll(what, newest, transfer);
    }

    /// <summary>The checksum comes last here, so the stream should guard its own bytes on the way.</summary>
    public static void Read(Stream stream, long length, string what, int newest, Action<StateArchive> transfer)
    {
        StateArchive archive = new(stream, length >= Overhead ? length - sizeof(ulong) : throw Damaged(what));
        archive.ReadAll(what, newest, transfer);
        Span<byte> checksum = stackalloc byte[sizeof(ulong)];
        stream.ReadExactly(checksum);
        if (MemoryMarshal.Read<ulong>(checksum) != archive.streamed!.GetCurrentHashAsUInt64())
        {
            throw Damaged(what);
        }
    }

    /// <summary>Writes <paramref name="value"/> and returns it, or returns what is read in its place.</summary>
    public T Value<T>(T value) where T : unmanaged
    {
        Fixed(new Span<T>(ref value));
        return value;
    }

    public double? Optional(double? value) => Value(value.HasValue) ? Value(value.GetValueOrDefault()) : null;

    /// <summary>Values whose number the reader already knows.</summary>
    public void Fixed<T>(Span<T> values) where T : unmanaged
    {
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        if (Reading && bytes.Length > end - position)
        {
            throw Mismatch();
        }

        if (stream is not null && Reading)
        {
            stream.ReadExactly(bytes);
        }
        else if (stream is not null)
        {
            stream.Write(bytes);
        }
        else if (Reading)
        {
            input.Span.Slice((int)position, bytes.Length).CopyTo(bytes);
        }
        else if (output is not null)
        {
            bytes.CopyTo(output.AsSpan((int)position));
        }
        streamed?.Append(bytes);
        position += bytes.Length;
    }

    public T[] Array<T>(T[]? values) where T : unmanaged
    {
        int length = Length(values?.Length ?? 0, Unsafe.SizeOf<T>());
        values = Reading || values is null ? new T[length] : values;
        Fixed<T>(values);
        return values;
    }

    public string Text(string? text) =>
        Array(Encoding.UTF8.GetBytes(text ?? "")) is var bytes && Reading ? Encoding.UTF8.GetString(bytes) : text ?? "";

    /// <summary>A list of items, each handled by <paramref name="transfer"/>, which gets null when reading.</summary>
    public List<T> List<T>(IReadOnlyList<T>? items, Func<T?, StateArchive, T> transfer) where T : class
    {
        int count = Length(items?.Count ?? 0, 1);
        List<T> result = new(count);
        for (int i = 0; i < count; i++)
        {
            result.Add(transfer(Reading ? null : items![i], this));
        }
        return result;
    }

    public List<string> Texts(IReadOnlyList<string>? texts) => List(texts, (text, archive) => archive.Text(text));

    /// <summary>Text that must be the same when read as when written.</summary>
    public void Expect(string text)
    {
        if (Text(text) != text)
        {
            throw Mismatch();
        }
    }

    /// <summary>Reads text that must start so.</summary>
    public void ExpectStart(string start)
    {
        if (!Text(start).StartsWith(start, StringComparison.Ordinal))
        {
            throw Mismatch();
        }
    }

    /// <summary>Passes over what is left to read.</summary>
    public void SkipRest()
    {
        for (byte[] skipped = new byte[1 << 16]; position < end;)
        {
            Fixed(skipped.AsSpan(0, (int)Math.Min(skipped.Length, end - position)));
        }
    }

    private static DamagedStateException Damaged(string what) => new($"{what} is damaged: its checksum does not match.");

    private static DamagedStateException Mismatch() => new("The saved state does not belong to this problem and these settings.");

    private void ReadAll(string what, int newest, Action<StateArchive> transfer)
    {
        Version = Value(0);
        if (Version > newest)
        {
            throw new NewerFormatException(what, Version, newest);
        }
        transfer(this);
        if (position != end)
        {
            throw Mismatch();
        }
    }

    private int Length(int length, int itemSize) =>
        Value(length) is var count && (!Reading || (count >= 0 && (long)count * itemSize <= end - position)) ? count : throw Mismatch();
}
