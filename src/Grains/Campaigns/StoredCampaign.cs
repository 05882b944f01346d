using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Grains.Search;
using Sfls.Grains.Storage;

namespace Sfls.Grains.Campaigns;

/// <summary>
/// A campaign's records beyond its header: the plan, written once, and pages of what has been learnt about its rows.
/// A page that was never written is all pending, so finishing a trial rewrites one page however large the campaign is.
/// </summary>
internal sealed record StoredCampaign(CampaignDesign Design, TrialRow[] Rows)
{
    public const int PageRows = 256;

    public int Pages => (Rows.Length + PageRows - 1) / PageRows;

    public static StoredCampaign FromPlan(byte[] bytes) => Archives.Read<StoredCampaign>(bytes, TransferPlan);

    public static Budget ReadBudget(string json) => BudgetKeys.Read(JsonNode.Parse(json)!.AsObject());

    /// <summary>Forgets a row's results from a rung on. The store keeps them, so they cost nothing if they are asked for again.</summary>
    public static TrialRow Forget(TrialRow row, int rung) => row.Results.Count <= rung ? row : row with
    {
        Results = [.. row.Results.Take(rung)],
        Progress = row.Target >= rung ? row.Results[rung] : null,
        State = row.Target >= rung && row.State == TrialState.Completed ? TrialState.Pending : row.State,
    };

    public byte[] PlanBytes() => Archives.Write(this, TransferPlan);

    /// <summary>The campaign under the header's full budget.</summary>
    public StoredCampaign WithBudget(CampaignHeader header)
    {
        Budget budget = ReadBudget(header.Budget);
        JsonObject definition = Design.Definition.DeepClone().AsObject();
        definition["budget"] = BudgetKeys.Write(budget);
        Schedule schedule = Design.Schedule with { Rungs = [.. Design.Schedule.Rungs.SkipLast(1), budget] };
        return this with { Design = Design with { Definition = definition, Schedule = schedule } };
    }

    public byte[] PageBytes(int page, CampaignHeader header) => StateArchive.Write(archive => TransferPage(page, header, archive));

    public void ReadPage(int page, CampaignHeader header, byte[] bytes) =>
        StateArchive.Read(bytes, "A page of a campaign", archive => TransferPage(page, header, archive));

    private static StoredCampaign TransferPlan(StoredCampaign? campaign, StateArchive archive)
    {
        string design = archive.Text(campaign?.Design.ToJson().ToJsonString());
        int position = 0;
        List<TrialRow> rows = archive.List(campaign?.Rows, (row, a) =>
        {
            (string id, int problem, int configuration) = (a.Text(row?.Id), a.Value(row?.Problem ?? 0), a.Value(row?.Configuration ?? 0));
            string settings = a.Text(row is null ? null : SolverKeys.Write(row.Settings).ToJsonString());
            return row
                ?? new(position++, id, problem, configuration,
                    SolverKeys.ReadValid(JsonNode.Parse(settings)!.AsObject()))
                { Reused = true };
        });
        return campaign ?? new(CampaignDesign.FromJson(JsonNode.Parse(design)!), [.. rows]);
    }

    // A page notes the submission and budget it was written under, so that changing either takes one write: the header's.
    private void TransferPage(int page, CampaignHeader header, StateArchive archive)
    {
        bool resubmitted = archive.Value(header.Submission) < header.Submission;
        bool extended = archive.Text(header.Budget) != header.Budget;
        for (int i = page * PageRows; i < Math.Min(Rows.Length, (page + 1) * PageRows); i++)
        {
            TrialRow row = Rows[i];
            row = row with
            {
                State = archive.Value(row.State),
                Target = archive.Value(row.Target),
                Results = archive.List(row.Results, Archives.Summary),
                Progress = archive.OptionalSummary(row.Progress),
                Reused = archive.Value(row.Reused) || resubmitted,
                Errors = archive.Texts(row.Errors),
            };
            if (archive.Reading)
            {
                Rows[i] = extended ? Forget(row, Design.Schedule.FullRung) : row;
            }
        }
    }
}
