using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Runs;
using Sfls.Algorithms.Settings;
using Sfls.Common;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Experiments;
using Sfls.Sweeps.Ranking;
using Sfls.Sweeps.Trials;
using static Sfls.Common.Text;

namespace Sfls.Reports.Campaigns;

/// <summary>Says in words which configuration won a problem and why, and what to try next.</summary>
internal sealed class Verdict(CampaignView campaign, Standings standings)
{
    /// <summary>A sampled winner this near an end of its range, as a share of the range, is at the edge.</summary>
    private const double EdgeShare = 0.05;

    private const string Overfitted = "A smoother model may hold, with more penalty or less radius; so may 'confidence', for a classifier.";

    private readonly Schedule schedule = campaign.Design.Schedule;

    /// <summary>What the last run of a winner is called.</summary>
    private string Final => standings.HasFolds ? "refit" : "full run";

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
                : campaign.IsCutShort ? BestSoFar()
                : standings.Finalists is [.., var finalist] ? $"No winner yet: {Name(finalist)} leads, and its {Final} is unfinished."
                : "No winner yet: trials are unfinished.";
            yield break;
        }

        RunSummary run = best.Results[winner.Rung];
        string how = best.Settings is
        {
            Delta: { } delta,
            Method: not Method.Guaranteed
        } ? $" on samples, at {Number(100 - 100 * delta)}% confidence"
            : campaign.Design.Problems[best.Problem].HasRows ? " on the training rows" : "";
        yield return $"Winner: {Name(winner)} (trial {best.Id}){(best.IsRefit ? ", fitted again on all the training rows" : "")}.";
        yield return $"Objective {Number(run.Objective)} after {Work(run)}, from {Number(run.StartObjective)} at the start. "
            + $"Checked feasible{how}: the worst violation is {Number(run.MaxViolation)}."
            + (run.LowerBound is { } bound ? $" The optimum is proved to be at least {Number(bound)}." : "");
        if (run.HeldOut is { } score)
        {
            yield return HeldOutText.Describe(score) + " They took no part in the choice.";
        }

        if (winner.Spread is { } spread)
        {
            yield return $"That is the best of {winner.CountedSeeds} seeds, of which {winner.FeasibleSeeds} were feasible. "
                + $"Their mean decrease is {Number(winner.Score)}, with a standard deviation of {Number(spread)}.";
        }

        if (schedule.IsTuned && best.Scoring(winner.Rung - 1) is { } tuned
            && run.Objective >= tuned.Objective && run.Steps > tuned.Steps)
        {
            yield return "The full run found no better feasible point than its tuning run had.";
        }

        foreach (string sentence in standings.Ranking.Count > 1 || standings.HasFolds ? WhyItWon() : [])
        {
            yield return sentence;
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
        else if (best.Results[winner.Rung].HeldOut?.Broken is { } broken)
        {
            yield return $"The winner is feasible on its training rows, but breaks {broken} on its held-out rows, beyond the 95% interval. "
                + (standings.HasFolds ? "" : "A 'select' section would choose on held-out rows. ") + Overfitted;
        }
        else if (best.Decrease(winner.Rung) == 0)
        {
            yield return best.Results[winner.Rung].Status == RunStatus.Converged
                ? "Nothing improved on the start, which is proved to be within the gap already."
                : "Nothing improved on the start, which is feasible and so is the answer. "
                    + "Try a larger budget, a smaller tau, a larger inner, scaled data, or 'method: adaptive'.";
        }
        else if (standings.Ranking is [{ Score: 0 }, { Score: 0, CanWin: true }, ..] && schedule.IsTuned && !standings.HasFolds)
        {
            yield return "Nothing improved on the start during tuning, so the winner is only the first of a tie. Raise the tuning budget.";
        }
        else if (Edges(best).ToArray() is { Length: > 0 } edges)
        {
            yield return $"The winner is at the edge of its range in {string.Join(", ", edges)}. A wider range may do better.";
        }
    }

    private static string Work(RunSummary run) =>
        run.Passes is { } passes ? $"{Number(Math.Round(passes, 1))} passes" : $"{Number(run.Steps)} steps";

    private static string? Side(double value, JsonNode? axis)
    {
        double[] values = axis is JsonArray list
            ? [.. list.Select(item => Json.TryNumber(item) ?? double.NaN)]
            : [Json.Number(axis!["from"]), Json.Number(axis["to"])];
        Func<double, double> scale = axis is JsonObject && Json.Text(axis["scale"]) == "log" ? Math.Log : x => x;
        double share = (scale(value) - scale(values.Min())) / (scale(values.Max()) - scale(values.Min()));
        double margin = axis is JsonArray ? 0 : EdgeShare;
        return share is < 0 or > 1 ? null : share <= margin ? "low" : share >= 1 - margin ? "high" : null;
    }

    private IEnumerable<string> Edges(TrialRow row)
    {
        // A trial does not say which solver section it came from, so the grids of all those with its method must agree.
        JsonNode?[] AxesOf(string key) => [.. campaign.Design.Solvers
            .Where(solver => Json.Text(solver.Settings["method"]) is not { } method || method == Text.Name(row.Settings.Method!)
                || (solver.Grid["method"] ?? campaign.Design.Grid["method"]) is not null)
            .Select(solver => solver.Grid[key] ?? campaign.Design.Grid[key] ?? campaign.Design.Grid[Axis.ProblemPrefix + key])];
        return
            from column in SolverColumns.Chosen(row).Concat(SolverColumns.All)
            let value = column.Value(row) as double?
            where value is not null && column.Name != "seed"
            let sides = AxesOf(column.Name).Select(axis => axis is null ? null : Side(value.Value, axis)).Distinct().ToArray()
            where sides is [not null] && !(value == 0 && sides is ["low"])
            select $"{column.Name}={Number(value.Value)} ({sides[0]})";
    }

    private string Name(Contender contender) => Name(contender.Seeds[0]);

    private string Name(TrialRow row) => SolverColumns.Describe(SolverColumns.Distinguishing(standings), row);

    private string BestSoFar()
    {
        string ending = $"The campaign {(campaign.OutOfTime ? "ran out of time" : "was cancelled")} before a winner was decided";
        string lack = standings.HasFolds ? "no configuration had passed all its folds" : "no trial had a feasible point";
        return standings.Leader() is { Latest: { } run } leader
            ? $"Best so far: {Name(leader)} (trial {leader.Id}), with a feasible objective of {Number(run.Objective)} "
                + $"after {Work(run)}. {ending}." + (leader.Fold > 0 ? " That trial is a fold, "
                + "so it was fitted on only part of the rows." : "")
            : $"No winner. {ending}, and {lack}.";
    }

    private IEnumerable<string> WhyItWon()
    {
        Contender[] rest = [.. standings.Ranking.SkipWhile(contender => !standings.IsWinner(contender)).Take(2)];
        Contender scored = rest[0];
        int sign = standings.HasFolds ? -1 : 1;
        string rival = rest is [_, { CanWin: true } next] && next.Rung == scored.Rung
            ? next.Score == scored.Score
                ? "The next tied with it, but comes later in the grid."
                : $"The next best was {Number(sign * next.Score)}."
            : "No other was feasible there.";
        int lost = standings.Finalists.Count - 1;
        string losses = lost > 0 ? $" {lost} that ranked higher failed, diverged, were skipped or were infeasible in the {Final}." : "";
        if (scored.Validation is { } validation)
        {
            int broken = standings.Ranking.Count(contender => contender.Unscored == NoScore.BreaksLimit);
            return
            [
                $"It won with the least mean held-out objective over {HeldOutText.Describe(campaign.Design.Selection!)}: "
                    + $"{Number(validation.Objective)}. {(standings.Ranking.Count > 1 ? rival : "")}{losses}".TrimEnd(),
                $"On those {Wording.Count(validation.Pooled.Rows, "held-out row")} together, {HeldOutText.Limits(validation.Pooled)}."
                    + (broken > 0 ? $" {Wording.Count(broken, "other configuration")} broke a limit there, and could not win." : ""),
            ];
        }

        return [$"It won with the largest {(scored.Seeds.Length > 1 ? "mean " : "")}decrease of a feasible objective in "
            + $"{Describe(scored.Seeds[0].BudgetAt(schedule, scored.Rung))}: {Number(scored.Score)}. {rival}{losses}"];
    }

    private string WhyNone()
    {
        if (standings is { HasFolds: true, Finalists: [var only] } && campaign.Design.Problems[only.Seeds[0].Problem].Certifies)
        {
            return $"{Name(only)} won on the folds, but its refit (trial {only.Seeds[0].Id}) was not certified. No other is tried, "
                + "since the certifying rows must take no part in the choice";
        }

        var reasons = standings.Ranking.CountBy(contender => Leaderboard.Reason(contender) ?? $"lost in the {Final}")
            .Select(reason => $"{reason.Value} {reason.Key.Replace("breaks", "broke")}");
        double least = standings.Ranking.Min(contender => contender.LeastViolation);
        return $"of the configurations, {string.Join(", ", reasons)}"
            + (least is > RunResult.Tolerance and < double.PositiveInfinity
                ? $". {(standings.HasFolds ? "On held-out rows," : "No feasible point was found;")} the least violation is {Number(least)}"
                : "");
    }

    private string? WhatToTry()
    {
        RunStatus[] ends =
            [.. standings.Ranking.SelectMany(contender => contender.Seeds).Select(row => row.Latest?.Status).OfType<RunStatus>()];
        return standings.Ranking.Any(contender => contender.Unscored == NoScore.BreaksLimit) ? Overfitted
            : ends.Contains(RunStatus.Infeasible) ? "The limits are proved impossible to meet together. Loosen them."
            : ends.Contains(RunStatus.NoFeasiblePoint)
                ? $"Loosen the limits, or raise the {(schedule.IsTuned ? "tuning " : "")}budget."
            : ends.Contains(RunStatus.Diverged) ? "Numbers overflowed. Scale the data, or try a smaller tau."
            : null;
    }
}
