using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Sfls.Data;

/// <summary>What a reader is to pass along with each row that it streams. The consumer takes one tag for each row, in order.</summary>
/// <param name="columns">The columns to carry along.</param>
/// <param name="wantsDigests">Whether each row is to be hashed.</param>
internal sealed class RowTags(string[] columns, bool wantsDigests)
{
    private readonly Queue<(string[] Cells, ulong Digest)> waiting = [];

    public string[] Columns => columns;

    public bool WantsDigests => wantsDigests;

    /// <summary>A row's digest is the sum of these, so the order of its columns does not matter.</summary>
    public static ulong Digest(string column, string? cell) =>
        XxHash3.HashToUInt64(MemoryMarshal.AsBytes($"{column}\0{cell}".ToUpperInvariant().AsSpan()));

    public void Add(string[] cells, ulong digest) => waiting.Enqueue((cells, digest));

    public (string[] Cells, ulong Digest) Take() => waiting.Dequeue();
}
