using System.Text.Json.Nodes;
using Sfls.Algorithms.Settings;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>A trial's settings as columns. The solver's are read without building JSON, which counts in a large campaign.</summary>
internal static class SolverColumns
{
    public static readonly Column<TrialRow>[] All =
        Array.ConvertAll(SolverKeys.Table.Settings, setting => new Column<TrialRow>(setting.Key.Name, row => setting.Get(row.Settings)));

    /// <summary>The problem's keys that compete under <c>select</c>, which are the same for every row.</summary>
    public static IEnumerable<Column<TrialRow>> Chosen(TrialRow any) => JsonNode.Parse(any.Choice ?? "{}")!.AsObject()
        .Select(entry => new Column<TrialRow>(entry.Key, row => Cell.Of(JsonNode.Parse(row.Choice!)![entry.Key])));

    /// <summary>The settings that tell configurations apart; for a lone configuration, its method.</summary>
    public static Column<TrialRow>[] Distinguishing(Standings standings)
    {
        // A setting that one method has and another lacks says no more than the method does.
        Column<TrialRow>[] distinguishing =
            [.. Chosen(standings.Ranking[0].Seeds[0]), .. All.Where(column => column.Name != "seed" && Varies(column, standings))];
        return distinguishing.Length > 0 ? distinguishing : All[..1];
    }

    /// <summary>Such as "tau=0.1, inner=300".</summary>
    public static string Describe(IEnumerable<Column<TrialRow>> columns, TrialRow row) => string.Join(
        ", ", columns.Where(column => column.Value(row) is not null).Select(column => $"{column.Name}={Cell.Show(column.Value(row))}"));

    private static bool Varies(Column<TrialRow> column, Standings standings)
    {
        object? first = null;
        return standings.Ranking.Any(contender => column.Value(contender.Seeds[0]) is { } value && !value.Equals(first ??= value));
    }
}
