using Sfls.Algorithms.State;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Storage.Formats;

internal static class StoredHeader
{
    /// <summary>Version 2 added skipped trials, held-out scores, the deadline and pruning.</summary>
    private const int FormatVersion = 2;

    public static CampaignHeader FromBytes(byte[] bytes) => Archives.Read<CampaignHeader>(FormatVersion, bytes, Transfer);

    public static byte[] ToBytes(this CampaignHeader header) => Archives.Write(FormatVersion, header, Transfer);

    private static CampaignHeader Transfer(CampaignHeader? header, StateArchive archive)
    {
        header ??= new("", "", default);
        return new(archive.Text(header.Name), archive.Text(header.Edition), archive.Time(header.Submitted))
        {
            State = archive.Value(header.State),
            Revision = archive.Value(header.Revision),
            Submission = archive.Value(header.Submission),
            Budget = archive.Budget(header.Budget),
            Counts = archive.Version < 2 ? [.. archive.Array(header.Counts), 0] : archive.Array(header.Counts),
            Rungs = archive.Value(header.Rungs),
            Silos = archive.Value(header.Silos),
            Running = archive.List(
                header.Running, (trial, a) => new(a.Text(trial?.Id), a.Value(trial?.Rung ?? 0), a.OptionalSummary(trial?.Progress))),
            Notices = archive.Texts(header.Notices),
            NoticeCount = archive.Value(header.NoticeCount),
            Deadline = archive.Version >= 2 && archive.Value(header.Deadline is not null) ? archive.Time(header.Deadline) : null,
            OutOfTime = archive.Version >= 2 && archive.Value(header.OutOfTime),
            Pruned = archive.Version >= 2 && archive.Value(header.Pruned),
        };
    }
}
