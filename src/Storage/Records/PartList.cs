using System.Globalization;
using Sfls.Algorithms.State;

namespace Sfls.Storage.Records;

/// <summary>
/// What a large record holds in place of its body. The parts are written first, under a name that no other write uses, so the one
/// write of this list replaces the whole record or none of it.
/// </summary>
/// <param name="Generation">The version of the record that it replaces, and something unique.</param>
/// <param name="Length">Of the whole body.</param>
internal sealed record PartList(string Generation, long Length)
{
    public const int PartBytes = 4 << 20;
    public const string KindPrefix = "part/";
    private const int FormatVersion = 1;

    public int Count => (int)((Length + PartBytes - 1) / PartBytes);

    public static PartList Replacing(int version, long length) =>
        new(string.Create(CultureInfo.InvariantCulture, $"{version}-{Guid.NewGuid():N}"), length);

    /// <summary>Null if the payload holds its own body, or is damaged.</summary>
    public static PartList? In(RecordId id, byte[] payload) => Envelope.HoldsList(payload) && Envelope.TryOpen(id, payload) is { } body
        ? Archives.Read<PartList>(FormatVersion, body, Transfer)
        : null;

    /// <summary>The generation of a part of this record, and the version that it was to replace. Null for any other id.</summary>
    public static (string Generation, int Replaces)? OriginOf(RecordId part, RecordId whole)
    {
        string prefix = $"{KindPrefix}{whole.Kind}/";
        return part.Key == whole.Key && part.Kind.StartsWith(prefix, StringComparison.Ordinal)
            && part.Kind[prefix.Length..].Split('/') is [var generation, _]
            ? (generation, int.Parse(generation.Split('-')[0], CultureInfo.InvariantCulture))
            : null;
    }

    public RecordId Part(RecordId whole, int index) =>
        new(whole.Key, string.Create(CultureInfo.InvariantCulture, $"{KindPrefix}{whole.Kind}/{Generation}/{index}"));

    public byte[] Seal() => Envelope.Seal(Archives.Write(FormatVersion, this, Transfer), Envelope.ListVersion);

    private static PartList Transfer(PartList? list, StateArchive archive) =>
        new(archive.Text(list?.Generation), archive.Value(list?.Length ?? 0));
}
