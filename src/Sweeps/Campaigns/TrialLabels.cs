using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>Names trials by what tells them apart, which says more to a person than their ids.</summary>
internal sealed class TrialLabels(CampaignView campaign)
{
    private const int RowsSampled = 2000;

    private readonly Setting<SolverSettings>[] varied = Array.FindAll(SolverKeys.Table.Settings, setting =>
        Sample(campaign.Rows).Select(row => setting.Get(row.Settings)).OfType<object>().Distinct().Skip(1).Any());

    /// <summary>Such as "tau=0.1, inner=300, fold 2".</summary>
    public string Of(TrialRow row) => string.Join(", ",
    [
        .. campaign.Design.Problems.Count > 1 ? [campaign.Design.Problems[row.Problem].Label] : Array.Empty<string>(),
        .. JsonNode.Parse(row.Choice ?? "{}")!.AsObject().Select(entry => $"{entry.Key}={Json.Text(entry.Value)}"),
        .. varied.Where(setting => setting.Get(row.Settings) is not null).Select(setting => $"{setting.Key.Name}=" + (
            setting.Get(row.Settings) is double number ? Text.Rounded(number, digits: 3) : setting.Get(row.Settings))),
        .. row.Fold > 0 ? [$"fold {row.Fold}"] : Array.Empty<string>(),
    ]);

    /// <summary>The first rows show a grid's fast axes, and a sweep across all of them its slow ones.</summary>
    private static IEnumerable<TrialRow> Sample(IReadOnlyList<TrialRow> rows) => rows.Take(RowsSampled)
        .Concat(
            Enumerable.Range(0, rows.Count > RowsSampled ? RowsSampled : 0).Select(i => rows[(int)((long)i * rows.Count / RowsSampled)]));
}
