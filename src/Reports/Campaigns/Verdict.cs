using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using static Sfls.Common.Text;

namespace Sfls.Reports.Campaigns;

/// <summary>Says in words which configuration won a problem and why, and what to try next.</summary>
internal sealed class Verdict(CampaignView campaign, Standings standings)
{
    /// <summary>A sampled winner this near an end of its range, as a share of the range, is at the edge.</summary>
    private const double EdgeShare = 0.05;

    private readonly Schedule schedule = campaign.Design.Schedule;

    /// <summary>Such as "20 passes or 60 seconds".</summary>
    public static string Describe(Budget budget) =>
        string.Join(" or ", BudgetKeys.Write(budget).Select(limit => (limit.Key, Number(Json.Number(limit.Value))) switch
        {
            ("gap", var gap) => $"a gap of {gap}",
            ("passes", "1") => "1 pass",
            ("outer", var outer) => $"{outer} outer iteration{(outer == "1" ? "" : "s")}",
            var (unit, amount) => $"{amount} {(amount == "1" ? unit[..^1] : unit)}",
        })) is { Length: > 0 } text ? text : "the default budget";

    /// <summary>The first sentence names the winner.</summary>
    public IEnumerable<string> Sentences()
    {
        if (standings is not { Winner: { } winner, Best: { } best })
        {
            yield return standings.Decided ? $"No winner: {WhyNone()}."
                : campaign.State == CampaignState.Cancelled ? "No winner: the campaign was cancelled before one was decided."
                : standings.Finalists is [.., var finalist] ? $"No winner yet: {Name(finalist)} leads, and its full run is unfinished."
                : "No winner yet: trials are unfinished.";
            yield break;
        }

        RunSummary run = best.Results[winner.Rung];
        string work = run.Passes is { } passes ? $"{Number(Math.Round(passes, 1))} passes" : $"{Number(run.Steps)} steps";
        string how = best.Settings is
        {
            Delta: { } delta,
            Method: not Method.Guaranteed
        } ? $" on samples, at {Number(100 - 100 * delta)}% confidence" : "";
        yield return $"Winner: {Name(winner)} (trial {best.Id}).";
        yield return $"Objective {Number(run.Objective)} after {work}, from {Number(run.StartObjective)} at the start. "
            + $"Checked feasible{how}: the worst violation is {Number(run.MaxViolation)}."
            + (run.LowerBound is { } bound ? $" The optimum is proved to be at least {Number(bound)}." : "");
        if (winner.Spread is { } spread)
        {
            yield return $"That is the best of {winner.Seeds.Length} seeds, of which {winner.FeasibleSeeds} were feasible. "
                + $"Their mean decrease is {Number(winner.Score)}, with a standard deviation of {Number(spread)}.";
        }

        if (schedule.IsTuned && best.Scoring(winner.Rung - 1) is { } tuned
            && run.Objective >= tuned.Objective && run.Steps > tuned.Steps)
        {
            yield return "The full run found no better feasible point than its tuning run had.";
        }

        if (standings.Ranking.Count > 1)
        {
            yield return WhyItWon();
        }
    }

    public IEnumerable<string> Advice() => [.. MissedGap(), .. WhatToChange()];

    private IEnumerable<string> MissedGap()
    {
        if (standings is { Winner: { } winner, Best: { } best }
            && best.Results[winner.Rung] is { Status: RunStatus.Budget, ProvedGap: { } proved }
            && best.BudgetAt(schedule, winner.Rung).Gap is { } wanted)
        {
            yield return $"The winner missed the gap of {Percent(wanted)}: it is only proved to be within {Percent(proved)} of the "
                + $"optimum. To see why, run 'sfls results {campaign.Name} --trial {best.Id}'.";
        }
    }

    private IEnumerable<string> WhatToChange()
    {
        if (standings is not { Winner: { } winner, Best: { } best })
        {
            if (standings.Decided && WhatToTry() is { } advice)
            {
                yield return advice;
            }
        }
        else if (best.Decrease(winner.Rung) == 0)
        {
            yield return best.Results[winner.Rung].Status == RunStatus.Converged
                ? "Nothing improved on the start, which is proved to be within the gap already."
                : "Nothing improved on the start, which is feasible and so is the answer. "
                    + "Try a larger budget, a smaller tau, a larger inner, scaled data, or 'method: adaptive'.";
        }
        else if (standings.Ranking is [{ Score: 0 }, { Score: 0, FeasibleSeeds: > 0 }, ..] && schedule.IsTuned)
        {
            yield return "Nothing improved on the start during tuning, so the winner is only the first of a tie. Raise the tuning budget.";
        }
        else if (Edges(best.Settings).ToArray() is { Length: > 0 } edges)
        {
            yield return $"The winner is at the edge of its range in {string.Join(", ", edges)}. A wider range may do better.";
        }
    }

    private static string? Side(double value, JsonNode? axis)
    {
        double[] values = axis is JsonArray list
            ? [.. list.Select(Json.Number)]
            : [Json.Number(axis!["from"]), Json.Number(axis["to"])];
        Func<double, double> scale = axis is JsonObject && Json.Text(axis["scale"]) == "log" ? Math.Log : x => x;
        double share = (scale(value) - scale(values.Min())) / (scale(values.Max()) - scale(values.Min()));
        double margin = axis is JsonArray ? 0 : EdgeShare;
        return share <= margin ? "low" : share >= 1 - margin ? "high" : null;
    }

    private IEnumerable<string> Edges(SolverSettings settings) =>
        from column in SolverColumns.All
        let axis = campaign.Design.Definition["grid"]?[column.Name]
        let value = column.Value(settings) as double?
        where axis is not null && value is not null && column.Name != "seed"
        let side = Side(value.Value, axis)
        where side is not null
        select $"{column.Name}={Number(value.Value)} ({side})";

    private string Name(Contender contender) =>
        SolverColumns.Describe(SolverColumns.Distinguishing(standings), contender.Seeds[0].Settings);

    private string WhyItWon()
    {
        Contender[] rest = [.. standings.Ranking.SkipWhile(contender => !standings.IsWinner(contender)).Take(2)];
        Contender scored = rest[0];
        string rival = rest is [_, { FeasibleSeeds: > 0 } next] && next.Rung == scored.Rung
            ? next.Score == scored.Score
                ? "The next tied with it, but comes later in the grid."
                : $"The next best was {Number(next.Score)}."
            : "No other was feasible there.";
        int lost = standings.Finalists.Count - 1;
        return $"It won with the largest {(scored.Seeds.Length > 1 ? "mean " : "")}decrease of a feasible objective in "
            + $"{Describe(scored.Seeds[0].BudgetAt(schedule, scored.Rung))}: {Number(scored.Score)}. {rival}"
            + (lost > 0 ? $" {lost} that ranked higher failed or diverged in the full run." : "");
    }

    private string WhyNone()
    {
        var reasons = standings.Ranking.CountBy(contender => Leaderboard.Reason(contender) ?? "lost in the full run")
            .Select(reason => $"{reason.Value} {reason.Key}");
        double least = standings.Ranking.Min(contender => contender.LeastViolation);
        return $"of the configurations, {string.Join(", ", reasons)}"
            + (least is > RunResult.Tolerance and < double.PositiveInfinity
                ? $". No feasible point was found; the least violation is {Number(least)}"
                : "");
    }

    private string? WhatToTry()
    {
        RunStatus[] ends =
            [.. standings.Ranking.SelectMany(contender => contender.Seeds).Select(row => row.Latest?.Status).OfType<RunStatus>()];
        return ends.Contains(RunStatus.Infeasible) ? "The limits are proved impossible to meet together. Loosen them."
            : ends.Contains(RunStatus.NoFeasiblePoint)
                ? $"Loosen the limits, or raise the {(schedule.IsTuned ? "tuning " : "")}budget."
            : ends.Contains(RunStatus.Diverged) ? "Numbers overflowed. Scale the data, or try a smaller tau."
            : null;
    }
}
