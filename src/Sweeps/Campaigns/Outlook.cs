namespace Sfls.Sweeps.Campaigns;

/// <summary>What takes all of a campaign's rows to work out, for those who watch it.</summary>
internal sealed class Outlook
{
    public Outlook(CampaignView campaign)
    {
        Labels = new(campaign);
        SecondsLeft = TimeLeft.Estimate(campaign);
        Leader = campaign.Design.Problems.Count == 1 && campaign.Rank()[0].Leader() is { Fold: 0 } row
            ? new(row.Id, row.Target, Labels.Of(row), row.Latest, [])
            : null;
    }

    public TrialLabels Labels { get; }

    public double? SecondsLeft { get; }

    public LiveTrial? Leader { get; }
}
