using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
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
/// <param name="Design">As it was submitted.</param>
/// <param name="Rows">The plan's, and then each growth's.</param>
/// <param name="Proposals">Likewise.</param>
internal sealed record StoredCampaign(CampaignDesign Design, List<TrialRow> Rows, List<Proposal> Proposals)
{
    public const int PageRows = 256;

    /// <summary>Version 2 of a plan added the proposals, and each row's method version and default budget.</summary>
    private const int PlanVersion = 2;

    /// <summary>Version 2 of a page added its number of rows, since a campaign can grow.</summary>
    private const int PageVersion = 2;

    /// <summary>How many growth records follow the plan.</summary>
    public int Growths { get; private set; }

    /// <summary>
    /// Reads the plan and what has been added to it. <paramref name="read"/> gives null for a record that does not exist.
    /// </summary>
    public static async Task<StoredCampaign> ReadPlanAsync(CampaignHeader header, Func<RecordId, Task<byte[]?>> read)
    {
        RecordId id = RecordId.Plan(header.Name, header.Edition);
        byte[] plan = await read(id) ?? throw new DamagedRecordException(id);
        StoredCampaign campaign = Archives.Read<StoredCampaign>(PlanVersion, plan, TransferPlan);
        while (campaign.Proposals.Count > 0 && await read(RecordId.Growth(header.Name, header.Edition, campaign.Growths)) is { } bytes)
        {
            StateArchive.Read(bytes, "A campaign's growth", PlanVersion, campaign.ReadGrowth);
            campaign.Growths++;
        }
        return campaign;
    }

    public static byte[] PlanBytes(CampaignPlan plan) =>
        Archives.Write(PlanVersion, new StoredCampaign(plan.Design, [.. plan.Trials], [.. plan.Proposals]), TransferPlan);

    public static byte[] GrowthBytes(Growth growth) => StateArchive.Write(PlanVersion, archive => TransferGrowth(growth, archive));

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

    private static StoredCampaign TransferPlan(StoredCampaign? campaign, StateArchive archive)
    {
        string design = archive.Text(campaign?.Design.ToJson().ToJsonString());
        if (campaign is not null)
        {
            TransferGrowth(new(campaign.Rows, campaign.Proposals), archive);
            return campaign;
        }

        campaign = new(CampaignDesign.FromJson(JsonNode.Parse(design)!), [], []);
        campaign.ReadGrowth(archive);
        return campaign;
    }

    private static Growth TransferGrowth(Growth? growth, StateArchive archive)
    {
        // Rows share a few default budgets, so each is stored once.
        List<Budget> budgets = archive.Version < 2
            ? []
            : archive.List(growth?.Rows.Select(row => row.DefaultBudget).Distinct().ToList(), (budget, a) => a.Budget(budget));
        List<TrialRow> rows = archive.List(growth?.Rows, (row, a) =>
        {
            row ??= new(0, "", 0, 0, new());
            return new TrialRow(
                0, a.Text(row.Id), a.Value(row.Problem), a.Value(row.Configuration), a.Keyed(row.Settings, SolverKeys.Table))
            {
                MethodVersion = a.Version < 2 ? 1 : a.Value(row.MethodVersion),
                DefaultBudget = a.Version < 2 ? row.DefaultBudget : budgets[a.Value(budgets.IndexOf(row.DefaultBudget))],
            };
        });
        return new(rows, archive.Version < 2 ? [] : archive.List(growth?.Proposals, TransferProposal));
    }

    private static Proposal TransferProposal(Proposal? proposal, StateArchive archive) =>
        new(archive.Value(proposal?.Problem ?? 0), archive.Array(proposal?.Point), archive.Array(proposal?.Rows));

    private static TrialRow TransferProgress(TrialRow row, StateArchive archive) => row with
    {
        State = archive.Value(row.State),
        Target = archive.Value(row.Target),
        Results = archive.List(row.Results, Archives.Summary),
        Progress = archive.OptionalSummary(row.Progress),
        Reused = archive.Value(row.Reused),
        Errors = archive.Texts(row.Errors),
    };

    private void ReadGrowth(StateArchive archive)
    {
        Growth growth = TransferGrowth(null, archive);
        foreach (TrialRow row in growth.Rows)
        {
            Budget byDefault = archive.Version < 2
                ? FirstRelease.DefaultBudget(row.Settings, Design.Problems[row.Problem].HasRows)
                : row.DefaultBudget;
            Rows.Add(row with { Position = Rows.Count, DefaultBudget = byDefault, Reused = true });
        }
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
            row = row with { Reused = row.Reused || resubmitted };
            Rows[i] = extended ? row.Forget(Design.Schedule.FullRung) : row;
        }

        // A running campaign may have grown since its plan was read.
        archive.SkipRest();
    }
}
