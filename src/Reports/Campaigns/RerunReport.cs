using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Common;
using Sfls.Storage.Formats;

namespace Sfls.Reports.Campaigns;

/// <summary>A stored result beside the same trial run again from its start.</summary>
internal sealed class RerunReport(string id, StoredResult stored, RunResult again)
{
    private const string PlatformsDiffer =
        "Platforms round Exp, Log and long sums differently, and the difference grows as a run goes on.";

    private readonly string[] differences = [.. Differences(stored.Run, stored.IsPruned ? again with { Point = [] } : again)];

    public bool Matches => differences is [];

    private bool MethodChanged => stored.Run.FirstMethodVersion != again.MethodVersion;

    /// <summary>Everything but the seconds.</summary>
    public static IEnumerable<string> Differences(RunResult stored, RunResult again)
    {
        (string Name, Func<RunResult, object?> Value)[] scalars =
        [
            ("status", run => Text.Name(run.Status)), ("steps", run => run.Steps), ("passes", run => run.Passes),
            ("objective", run => run.Objective), ("lower_bound", run => run.LowerBound),
        ];
        static IEnumerable<string> Compare<T>(string name, IEnumerable<T> before, IEnumerable<T> after) =>
            before.SequenceEqual(after) ? [] : [$"{name} is not the same"];

        return
        [
            .. scalars.Where(field => !Equals(field.Value(stored), field.Value(again)))
                .Select(field =>
                    FormattableString.Invariant($"{field.Name} was {field.Value(stored)} and is now {field.Value(again)}")),
            .. Compare("x", stored.X, again.X),
            .. Compare("constraints", stored.Constraints, again.Constraints),
            .. Compare("path", Numbers(stored), Numbers(again)),
        ];
    }

    public void WriteFields(Utf8JsonWriter json)
    {
        json.WriteString("id", id);
        json.WriteBoolean("matches", Matches);
        json.WriteBoolean("method_changed", MethodChanged);
        json.WriteTexts("differences", differences);
        json.WriteString("stored_version", stored.Version);
        json.WriteString("version", ProgramVersion.Current);
        json.WriteString("stored_platform", stored.Platform);
        json.WriteString("platform", ComputePlatform.Current);
    }

    public IEnumerable<string> Lines()
    {
        string objective = Text.Number(stored.Run.Objective);
        if (MethodChanged)
        {
            yield return $"The method {Text.Name(again.Solver.Method!)} has changed since trial {id} began: it was version "
                + $"{stored.Run.FirstMethodVersion}, and is now version {again.MethodVersion}.";
        }

        if (Matches)
        {
            yield return $"Trial {id} matches to the last bit: objective {objective}."
                + (stored.IsPruned ? " Its weights were pruned, and are not compared." : "");
        }
        else if (MethodChanged)
        {
            yield return $"Its bits cannot repeat. The stored result stands, with objective {objective}; "
                + $"the method now gives {Text.Number(again.Objective)}{(again.Feasible ? "" : ", which is NOT feasible")}.";
        }
        else
        {
            yield return $"Trial {id} does NOT match: {string.Join("; ", differences)}.";
            yield return $"It was run on {stored.Silo} by sfls {stored.Version}, and this is {ProgramVersion.Current}.";
            yield return Cause();
        }
    }

    private string Cause() =>
        stored.Platform is null && stored.Run.Confidence is not null
            ? "The check on samples has become stricter since then, so the run takes another path."
        : stored.Platform is null ? $"Its platform was not recorded, and this one is {ComputePlatform.Current}. {PlatformsDiffer}"
        : stored.Platform != ComputePlatform.Current
            ? $"It was computed on {stored.Platform}, and this is {ComputePlatform.Current}. {PlatformsDiffer}"
        : $"Both runs were on {ComputePlatform.Current}.";

    private static IEnumerable<double?> Numbers(RunResult run) => run.Path.SelectMany(point => (IEnumerable<double?>)
    [
        point.Steps, point.Passes, point.Level, point.Objective, point.MaxViolation,
        point.UpperEstimate, point.LowerEstimate, point.LowerBound,
        .. point.Multipliers,
    ]);
}
