using System.Globalization;
using Sfls.Storage.Records;

namespace Sfls.Grains.Records;

/// <summary>The one type of grain state: bytes in an <see cref="Envelope"/>, which commands can read without Orleans.</summary>
internal sealed class Payload
{
    public byte[] Bytes { get; set; } = [];
}

/// <summary>A record as its owner last read or wrote it. The version it remembers fences out writers that are out of date.</summary>
internal sealed class Slot(RecordId id)
{
    public RecordId Id => id;

    public GrainState<Payload> State { get; } = new(new());

    public bool Exists => State.RecordExists;

    /// <summary>How many times the record has been written.</summary>
    public int Version => State.ETag is { } tag ? int.Parse(tag, CultureInfo.InvariantCulture) : 0;

    /// <summary>Where the body is, if it is too large for the record itself.</summary>
    public PartList? Parts { get; set; }

    /// <summary>The body that was read: null when there is no record, or a damaged one.</summary>
    public byte[]? Body { private get; set; }

    /// <summary>Hands the body over, so that the slot does not keep it in memory.</summary>
    public byte[]? TakeBody()
    {
        (byte[]? body, Body) = (Body, null);
        return body;
    }
}
