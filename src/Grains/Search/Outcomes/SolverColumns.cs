using Sfls.Algorithms;

namespace Sfls.Grains.Search.Outcomes;

/// <summary>The solver's settings as columns, read without building JSON, which counts at 50,000 rows.</summary>
internal static class SolverColumns
{
    public static readonly Column<SolverSettings>[] All =
    [
        new("method", settings => Name(settings.Method)),
        new("theta", settings => settings.Theta),
        new("tau", settings => settings.Tau),
        new("inner", settings => (double?)settings.Inner),
        new("batch", settings => (double?)settings.Batch),
        new("seed", settings => (double?)settings.Seed),
        new("level", settings => settings.Level),
        new("oracle", settings => Name(settings.Oracle)),
        new("warm_start", settings => Name(settings.WarmStart)),
        new("check", settings => Name(settings.Check)),
        new("horizon", settings => (double?)settings.Horizon),
        new("epsilon", settings => settings.Epsilon),
        new("delta", settings => settings.Delta),
    ];

    /// <summary>The settings that tell configurations apart; for a lone configuration, its method.</summary>
    public static Column<SolverSettings>[] Telling(Standings standings)
    {
        // A setting that one method has and another lacks says no more than the method does.
        Column<SolverSettings>[] telling = Array.FindAll(All, column => column.Name != "seed" && Varies(column, standings));
        return telling.Length > 0 ? telling : All[..1];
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

    private static string? Name<T>(T? value) where T : struct, Enum => value is { } known ? Names<T>.All[known] : null;

    private static class Names<T> where T : struct, Enum
    {
        public static readonly Dictionary<T, string> All = Enum.GetValues<T>().ToDictionary(value => value, value => Text.Name(value));
    }
}
