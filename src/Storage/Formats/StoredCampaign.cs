using Sfls.Algorithms.State;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;
using Sfls.Sweeps.Trials;

namespace Sfls.Storage.Formats;

/// <summary>
/// A campaign's records beyond its header: the plan and each later growth, which are written once, and pages of what has been learnt
/// about the rows. A page that was never written is all pending, so finishing a trial rewrites one page however large the campaign is.
/// </summary>
internal sealed class StoredCampaign
{
    public const int PageRows = 256;

    /// <summary>Version 2 of a page added its number of rows, since a campaign can grow, and held-out scores.</summary>
    private const int PageVersion = 2;

    private StoredCampaign()
    {
    }

    /// <summary>The latest, with the budget that it was submitted with.</summary>
    public CampaignDesign Design { get; private set; } = null!;

    /// <summary>The plan's, and then each growth's.</summary>
    public List<TrialRow> Rows { get; } = [];

    public List<Proposal> Proposals { get; } = [];

    /// <summary>How many growth records follow the plan.</summary>
    public int Growths { get; private set; }

    /// <summary>
    /// Reads the plan and what has been added to it. <paramref name="read"/> gives null for a record that does not exist.
    /// </summary>
    public static async Task<StoredCampaign> ReadPlanAsync(CampaignHeader header, Func<RecordId, Task<byte[]?>> read)
    {
        RecordId id = RecordId.Plan(header.Name, header.Edition);
        StoredCampaign campaign = new();
        StateArchive.Read(await read(id)
            ?? throw new DamagedRecordException(id), "A campaign's plan", GrowthFormat.Version, campaign.ReadGrowth);
        while (await read(RecordId.Growth(header.Name, header.Edition, campaign.Growths)) is { } bytes)
        {
            StateArchive.Read(bytes, "A campaign's growth", GrowthFormat.Version, campaign.ReadGrowth);
            campaign.Growths++;
        }

        // It may have been imported under another name.
        campaign.Design = campaign.Design with { Name = header.Name };
        return campaign;
    }

    public static byte[] PlanBytes(CampaignPlan plan) => GrowthFormat.ToBytes(new(plan.Trials, plan.Proposals, plan.Design));

    public static byte[] PageBytes(int page, CampaignHeader header, IReadOnlyList<TrialRow> rows) =>
        StateArchive.Write(PageVersion, archive =>
        {
            archive.Value(header.Submission);
            archive.Budget(header.Budget);
            int count = archive.Value(Math.Min(PageRows, rows.Count - (page * PageRows)));
            for (int i = 0; i < count; i++)
            {
                TransferProgress(rows[(page * PageRows) + i], archive);
            }
        });

    /// <summary>The plan and all its growths, as one plan.</summary>
    public byte[] PlanBytes() => GrowthFormat.ToBytes(new(Rows, Proposals, Design));

    /// <param name="header">The header under which the pages were read.</param>
    /// <param name="atRest">Whether it is known that none of its trials is running.</param>
    public CampaignView View(CampaignHeader header, bool atRest) => new(
        Design.WithBudget(header.Budget), header.State,
        Rows.ConvertAll(row => atRest && row.State == TrialState.Running ? row with { State = TrialState.Pending } : row))
    {
        OutOfTime = header.OutOfTime,
        Proposals = Proposals,
    };

    /// <summary>Fills in what has been learnt about the rows. <paramref name="read"/> gives a page by its number, or null.</summary>
    public async Task ReadPagesAsync(CampaignHeader header, Func<int, Task<byte[]?>> read)
    {
        for (int page = 0; page * PageRows < Rows.Count; page++)
        {
            if (await read(page) is { } bytes)
            {
                StateArchive.Read(bytes, "A page of a campaign", PageVersion, archive => ReadPage(page * PageRows, header, archive));
            }
        }
    }

    private static TrialRow TransferProgress(TrialRow row, StateArchive archive) => row with
    {
        State = archive.Value(row.State),
        Target = archive.Value(row.Target),
        Results = archive.List(row.Results, Archives.Summary).ToArray(),
        Progress = archive.OptionalSummary(row.Progress),
        Reused = archive.Value(row.Reused),
        Errors = archive.Texts(row.Errors) is [_, ..] errors ? errors : Array.Empty<string>(),
    };

    private void ReadGrowth(StateArchive archive)
    {
        Growth growth = GrowthFormat.Read(archive, Rows.Count);
        if (growth.Design is { } design)
        {
            Design = design;
            Proposals.Clear();
        }

        Rows.AddRange(archive.Version >= 2 ? growth.Rows : growth.Rows.Select(row =>
            row with { DefaultBudget = FirstRelease.DefaultBudget(row.Settings, Design.Problems[row.Problem].HasRows) }));
        Proposals.AddRange(growth.Proposals);
    }

    // A page notes the submission and budget it was written under, so that changing either takes one write: the header's.
    private void ReadPage(int first, CampaignHeader header, StateArchive archive)
    {
        bool resubmitted = archive.Value(0) < header.Submission;
        bool extended = archive.Budget(null) != header.Budget;
        int count = archive.Version < 2 ? PageRows : archive.Value(0);
        for (int i = first; i < Math.Min(Rows.Count, first + count); i++)
        {
            TrialRow row = TransferProgress(Rows[i], archive);
            row = resubmitted && !row.Reused ? row with { Reused = true } : row;
            Rows[i] = extended ? row.Forget(Design.Schedule.FullRung) : row;
        }

        // A running campaign may have grown since its plan was read.
        archive.SkipRest();
    }
}
