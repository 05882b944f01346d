using System.Security.Cryptography;
using Sfls.Algorithms;
using Sfls.Algorithms.State;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Storage.Campaigns;

/// <summary>An export that has been read to its end and found whole.</summary>
/// <param name="Header">The campaign's.</param>
/// <param name="Campaign">Its plan and rows.</param>
/// <param name="Shared">The records of its trials and data, which are read from the file again each time.</param>
internal sealed record ExportedCampaign(CampaignHeader Header, StoredCampaign Campaign, IEnumerable<(RecordId Id, RecordBody Body)> Shared)
{
    /// <param name="input">The file, which must stay open while the result is in use.</param>
    /// <param name="name">What messages call it.</param>
    /// <exception cref="InputException">The file is not a whole campaign that this program can read.</exception>
    public static async Task<ExportedCampaign> ReadAsync(Stream input, string name)
    {
        ExportFile.Check(input, name);
        static bool IsOwn((RecordId Id, RecordBody Body) record) => record.Id.Key.StartsWith(RecordId.Campaigns, StringComparison.Ordinal);
        try
        {
            var own = ExportFile.Read(input, name).TakeWhile(IsOwn).ToDictionary(record => record.Id, record => record.Body.ToArray());
            var header = StoredHeader.FromBytes(own.Single(record => record.Key.Kind == RecordId.HeaderKind).Value);
            StoredCampaign campaign = await StoredCampaign.ReadPlanAsync(header, id => Task.FromResult(own.GetValueOrDefault(id)));
            await campaign.ReadPagesAsync(
                header, page => Task.FromResult(own.GetValueOrDefault(RecordId.Page(header.Name, header.Edition, page))));
            ExportedCampaign exported = new(header, campaign, ExportFile.Read(input, name).SkipWhile(IsOwn));
            exported.CheckShared(name);
            return exported;
        }
        catch (NewerFormatException newer)
        {
            throw new InputException($"{name}: {newer.Message}", newer);
        }
        catch (Exception error) when (error is DamagedStateException or DamagedRecordException or InvalidOperationException
            or ArgumentException or EndOfStreamException or OverflowException)
        {
            throw ExportFile.Damaged(name, "its records do not make a campaign");
        }
    }

    /// <summary>Other campaigns will trust these records, so data must have the hash that names it.</summary>
    private void CheckShared(string name)
    {
        HashSet<string> trials = [.. Campaign.Rows.Select(row => RecordId.Trials + row.Id)];
        Queue<string> files = new(Campaign.Design.FileHashes);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        int chunks = 0;
        foreach ((RecordId id, RecordBody body) in Shared)
        {
            if (trials.Contains(id.Key) && !id.IsPart)
            {
                _ = id.IsResult ? StoredResult.FromBytes(body.ToArray()) : null;
            }
            else if (id == RecordId.Chunk(files.Peek(), chunks))
            {
                hash.AppendData(body.ToArray());
                chunks++;
            }
            else if (id == RecordId.Manifest(files.Peek()) && ChunkedFile.CountChunks(body.ToArray()) == chunks
                && Convert.ToHexStringLower(hash.GetHashAndReset()) == files.Dequeue())
            {
                chunks = 0;
            }
            else
            {
                throw ExportFile.Damaged(name, "it has a record that does not belong to its campaign");
            }
        }

        if (files.Count > 0)
        {
            throw ExportFile.Damaged(name, "it lacks a data file");
        }
    }
}
