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
    private readonly byte[]? output;
    private ReadOnlyMemory<byte> input;
    private int written;

    private StateArchive(ReadOnlyMemory<byte> input) => (this.input, Reading) = (input, true);

    /// <summary>Without an output, it only counts the bytes.</summary>
    private StateArchive(byte[]? output) => this.output = output;

    public bool Reading { get; }

    /// <summary>The format's version: the newest when writing, and what was stored when reading.</summary>
    public int Version { get; private set; }

    /// <summary>Calls <paramref name="transfer"/> twice: growing a buffer to tens of megabytes costs more than measuring first.</summary>
    public static byte[] Write(int version, Action<StateArchive> transfer)
    {
        StateArchive measure = new(output: null) { Version = version };
        transfer(measure);
        byte[] bytes = LargeArray.Unset<byte>(checked(sizeof(int) + measure.written + sizeof(ulong)));
        StateArchive archive = new(output: bytes) { Version = version };
        archive.Value(version);
        transfer(archive);
        archive.Value(XxHash3.HashToUInt64(bytes.AsSpan(0, archive.written)));
        return archive.written == bytes.Length ? bytes : throw new InvalidOperationException("The state changed while it was saved.");
    }

    public static void Read(ReadOnlyMemory<byte> bytes, string what, int newest, Action<StateArchive> transfer)
    {
        if (bytes.Length < 12 || XxHash3.HashToUInt64(bytes.Span[..^8]) != MemoryMarshal.Read<ulong>(bytes.Span[^8..]))
        {
            throw new DamagedStateException($"{what} is damaged: its checksum does not match.");
        }
        StateArchive archive = new(input: bytes[..^8]);
        archive.Version = archive.Value(0);
        if (archive.Version > newest)
        {
            throw new NewerFormatException(what, archive.Version, newest);
        }
        transfer(archive);
        if (!archive.input.IsEmpty)
        {
            throw Mismatch();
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
        if (!Reading)
        {
            if (output is not null)
            {
                bytes.CopyTo(output.AsSpan(written));
            }
            written = checked(written + bytes.Length);
            return;
        }
        (bytes.Length <= input.Length ? input.Span[..bytes.Length] : throw Mismatch()).CopyTo(bytes);
        input = input[bytes.Length..];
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
    public void SkipRest() => input = default;

    private static DamagedStateException Mismatch() => new("The saved state does not belong to this problem and these settings.");

    private int Length(int length, int itemSize) =>
        Value(length) is var count && (!Reading || (count >= 0 && (long)count * itemSize <= input.Length)) ? count : throw Mismatch();
}
