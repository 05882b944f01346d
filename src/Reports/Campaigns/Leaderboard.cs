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
    public const string WinnerNote = "winner", BrokenNote = "breaks a limit on held-out rows";

    public Leaderboard(Schedule schedule, Standings standings)
    {
        var finalists = standings.Finalists.ToDictionary(finalist => finalist.Seeds[0].Configuration);
        string final = standings.HasFolds ? "refit" : "full run";
        Placings =
        [
            .. standings.WinnerFirst.Select((contender, i) => new Placing(
                i + 1,
                contender,
                standings.Shown(contender),
                standings.IsWinner(contender) ? WinnerNote
                : finalists.TryGetValue(contender.Seeds[0].Configuration, out Contender? finalist) ? $"{final} {Reason(finalist)}"
                : Reason(contender))),
        ];
        Settings = SolverColumns.Distinguishing(standings);
        Columns = [.. ChooseColumns(schedule, standings.HasFolds)];
    }

    public IReadOnlyList<Placing> Placings { get; }

    /// <summary>The settings that tell the configurations apart.</summary>
    public IReadOnlyList<Column<TrialRow>> Settings { get; }

    public IReadOnlyList<Column<Placing>> Columns { get; }

    /// <summary>Why a configuration has no score, in a word or two.</summary>
    public static string? Reason(Contender contender) => contender.Unscored switch
    {
        null => null,
        NoScore.BreaksLimit => BrokenNote,
        var reason => Text.Name(reason),
    };

    private IEnumerable<Column<Placing>> FoldColumns()
    {
        yield return new("held-out objective", placing => Cell.Of(placing.Contender.Validation?.Objective));
        if (Placings.Any(placing => placing.Contender.Spread is not null))
        {
            yield return new("spread", placing => Cell.Of(placing.Contender.Spread));
        }

        yield return new("held-out violation", placing => Cell.Of(placing.Contender.Validation?.Pooled.MaxViolation));
        yield return new("train objective", placing => placing.Contender is { Validation: not null } contender
            ? Cell.Of(contender.Seeds.Average(fold => fold.Results[contender.Rung].Objective))
            : null);
    }

    private IEnumerable<Column<Placing>> ScoreColumns()
    {
        yield return new("decrease", placing => placing.Contender.Unscored is null ? Cell.Of(placing.Contender.Score) : null);
        if (Placings.Any(placing => placing.Contender.Seeds.Length > 1))
        {
            yield return new("spread", placing => placing.Contender.Unscored is null ? Cell.Of(placing.Contender.Spread) : null);
            yield return new(
                Placings.Any(placing => placing.Row.Latest?.HeldOut is not null) ? "train feasible" : "feasible",
                placing => placing.Contender is { Settled: true, CountedSeeds: > 0 } contender
                    ? $"{contender.FeasibleSeeds}/{contender.CountedSeeds}"
                    : null);
        }
    }

    private IEnumerable<Column<Placing>> RunColumns() =>
    [
        .. HeldOutText.Columns(Placings, placing => placing.Row.Latest),
        Placings.Any(placing => placing.Row.Latest?.Passes is not null)
            ? new("passes", placing => placing.Row.Latest?.Passes is { } passes ? Math.Round(passes, 1) : null)
            : new("steps", placing => (double?)placing.Row.Latest?.Steps),
    ];

    private IEnumerable<Column<Placing>> ChooseColumns(Schedule schedule, bool hasFolds) =>
    [
        new("rank", placing => (double)placing.Rank),
        .. Settings.Select(setting => new Column<Placing>(setting.Name, placing => setting.Value(placing.Row))),
        .. hasFolds ? FoldColumns() : ScoreColumns(),
        .. schedule.FullRung > 1 ? [new("rung", placing => placing.Contender.Rung + 1.0)] : Array.Empty<Column<Placing>>(),
        .. hasFolds ? [] : RunColumns(),
        new("trial", placing => placing.Row.Id),
        new("note", placing => placing.Note),
    ];
}
