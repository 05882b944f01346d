using Sfls.Algorithms;
using Sfls.Common;
using Sfls.Reports.Tables;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;

namespace Sfls.Reports.Campaigns;

/// <summary>One line of a leaderboard: a configuration, and the trial that stands for it.</summary>
internal sealed record Placing(int Rank, Contender Contender, TrialRow Row, string? Note);

/// <summary>The configurations of one problem, best first. The terminal and the pages both draw this table.</summary>
internal sealed class Leaderboard
{
    public const string WinnerNote = "winner";

    public Leaderboard(Schedule schedule, Standings standings)
    {
        var finalists = standings.Finalists.ToDictionary(finalist => finalist.Seeds[0].Configuration);
        Placings =
        [
            .. standings.WinnerFirst.Select((contender, i) => new Placing(
                i + 1,
                contender,
                standings.Shown(contender),
                standings.IsWinner(contender) ? WinnerNote
                : finalists.TryGetValue(contender.Seeds[0].Configuration, out Contender? finalist) ? $"full run {Reason(finalist)}"
                : Reason(contender))),
        ];
        Settings = SolverColumns.Distinguishing(standings);
        Columns = [.. ChooseColumns(schedule)];
    }

    public IReadOnlyList<Placing> Placings { get; }

    /// <summary>The settings that tell the configurations apart.</summary>
    public IReadOnlyList<Column<SolverSettings>> Settings { get; }

    public IReadOnlyList<Column<Placing>> Columns { get; }

    /// <summary>Why a configuration has no score, in a word.</summary>
    public static string? Reason(Contender contender) => contender.Unscored is { } reason ? Text.Name(reason) : null;

    private IEnumerable<Column<Placing>> ChooseColumns(Schedule schedule)
    {
        yield return new("rank", placing => (double)placing.Rank);
        foreach (var setting in Settings)
        {
            yield return new(setting.Name, placing => setting.Value(placing.Row.Settings));
        }

        yield return new("decrease", placing => placing.Contender.Unscored is null ? Cell.Of(placing.Contender.Score) : null);
        if (Placings.Any(placing => placing.Contender.Seeds.Length > 1))
        {
            yield return new("spread", placing => placing.Contender.Unscored is null ? Cell.Of(placing.Contender.Spread) : null);
            yield return new("feasible", placing => $"{placing.Contender.FeasibleSeeds}/{placing.Contender.Seeds.Length}");
        }

        if (schedule.FullRung > 1)
        {
            yield return new("rung", placing => placing.Contender.Rung + 1.0);
        }

        yield return new("objective", placing => Cell.Of(placing.Row.Latest?.Objective));
        yield return new("violation", placing => Cell.Of(placing.Row.Latest?.MaxViolation));
        yield return Placings.Any(placing => placing.Row.Latest?.Passes is not null)
            ? new("passes", placing => placing.Row.Latest?.Passes is { } passes ? Math.Round(passes, 1) : null)
            : new("steps", placing => (double?)placing.Row.Latest?.Steps);
        yield return new("trial", placing => placing.Row.Id);
        yield return new("note", placing => placing.Note);
    }
}
