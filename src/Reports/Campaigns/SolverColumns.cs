using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Ranking;

namespace Sfls.Reports.Campaigns;

/// <summary>The solver's settings as columns, read without building JSON, which counts at 50,000 rows.</summary>
internal static class SolverColumns
{
    public static readonly Column<SolverSettings>[] All =
        Array.ConvertAll(SolverKeys.Table.Settings, setting => new Column<SolverSettings>(setting.Key.Name, setting.Get));

    /// <summary>The settings that tell configurations apart; for a lone configuration, its method.</summary>
    public static Column<SolverSettings>[] Distinguishing(Standings standings)
    {
        // A setting that one method has and another lacks says no more than the method does.
        Column<SolverSettings>[] distinguishing = Array.FindAll(All, column => column.Name != "seed" && Varies(column, standings));
        return distinguishing.Length > 0 ? distinguishing : All[..1];
    }

    /// <summary>Such as "tau=0.1, inner=300".</summary>
    public static string Describe(IEnumerable<Column<SolverSettings>> columns, SolverSettings settings) => string.Join(
        ", ", columns.Where(column => column.Value(settings) is not null)
            .Select(column => $"{column.Name}={Cell.Show(column.Value(settings))}"));

    private static bool Varies(Column<SolverSettings> column, Standings standings)
    {
        object? first = null;
        return standings.Ranking.Any(contender =>
            column.Value(contender.Seeds[0].Settings) is { } value && !value.Equals(first ??= value));
    }
}
