using System.Security.Cryptography;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;

namespace Sfls.Grains.Records;

/// <summary>Data files, stored once by hash as chunks. The manifest is written last, when the chunks have the right hash.</summary>
internal sealed class StoredData(GrainRecords records)
{
    public const int ChunkBytes = 4 << 20;

    public static bool IsHash(string? text) => text is { Length: 64 } && text.All(char.IsAsciiHexDigitLower);

    /// <summary>Blocks while it reads, so it is for worker threads only.</summary>
    public Stream Open(string sha256, CancellationToken cancellation) => ChunkedFile.Open(sha256, id =>
    {
        if (records.ReadAsync(id, cancellation).GetAwaiter().GetResult().TakeBody() is { } body)
        {
            return body;
        }

        // Without its manifest, the file is uploaded afresh by the next sweep that needs it.
        records.ClearAsync(records.ReadAsync(RecordId.Manifest(sha256), cancellation).Result, cancellation).GetAwaiter().GetResult();
        return null;
    });

    public async Task<string[]> MissingAsync(IEnumerable<string> hashes, CancellationToken cancellation)
    {
        List<string> missing = [];
        foreach (string sha256 in hashes.Distinct())
        {
            missing.AddRange((await records.ReadAsync(RecordId.Manifest(sha256), cancellation)).TakeBody() is null ? [sha256] : []);
        }

        return [.. missing];
    }

    public async Task PutAsync(string sha256, int index, byte[] chunk, CancellationToken cancellation)
    {
        if (await MissingAsync([sha256], cancellation) is [_])
        {
            await records.ReplaceAsync(RecordId.Chunk(sha256, index), chunk, cancellation);
        }
    }

    /// <summary>Makes an uploaded file usable. False when its chunks do not have the hash that was claimed.</summary>
    public async Task<bool> SealAsync(string sha256, int chunks, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        for (int index = 0; index < chunks; index++)
        {
            if ((await records.ReadAsync(RecordId.Chunk(sha256, index), cancellation)).TakeBody() is not { } chunk)
            {
                return false;
            }

            hash.AppendData(chunk);
        }

        if (Convert.ToHexStringLower(hash.GetHashAndReset()) != sha256)
        {
            return false;
        }

        await records.ReplaceAsync(RecordId.Manifest(sha256), ChunkedFile.Manifest(chunks), cancellation);
        return true;
    }
}
