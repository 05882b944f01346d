using Sfls.Algorithms;
using Sfls.Grains.Search;

namespace Sfls.Grains.Campaigns;

/// <summary>
/// The rules for what a user may do to an existing campaign. Each gives the trials affected, or refuses with the reason.
/// </summary>
internal static class Amendments
{
    public static InputException Unknown(string name) => new($"There is no campaign named '{name}'. 'sfls status' lists them.");

    public static void CheckSame(Ledger? ledger, CampaignPlan plan)
    {
        // A file that was edited to match an extended budget is the same campaign too.
        if (ledger is not null && plan.Design.DifferenceFrom(ledger.Design) is { } difference)
        {
            IReadOnlyList<Budget> rungs = plan.Design.Schedule.Rungs, stored = ledger.Design.Schedule.Rungs;
            bool sameButBudget = rungs.SkipLast(1).SequenceEqual(stored.SkipLast(1))
                && plan.Design.Schedule.Factor == ledger.Design.Schedule.Factor
                && plan.Trials.Select(row => row.Id).SequenceEqual(ledger.Rows.Select(row => row.Id));
            if (!sameButBudget || rungs[^1] != stored[^1])
            {
                throw new InputException($"The campaign '{plan.Name}' exists with a different definition: {difference}. "
                    + (sameButBudget ? "'sfls extend' gives it more budget. Otherwise give" : "Give")
                    + " this one a new name, and it will reuse the trials they share; or remove the old one with 'sfls delete'.");
            }
        }
    }

    public static int Pause(Ledger ledger) => Move(ledger, CampaignState.Paused, CampaignState.Running);

    public static int Cancel(Ledger ledger) => Move(ledger, CampaignState.Cancelled, CampaignState.Running, CampaignState.Paused);

    public static int Resume(Ledger ledger) => Move(NotCancelled(ledger), CampaignState.Running, CampaignState.Paused);

    public static int Retry(Ledger ledger) => NotCancelled(ledger).Retry();

    public static int Extend(Ledger ledger, Budget more)
    {
        Budget old = NotCancelled(ledger).Design.Schedule.Rungs[^1];
        if (more.Passes is not null && ledger.Rows.Any(row => row.Latest is { Passes: null }))
        {
            throw new InputException(
                "--passes: this campaign's problem is sampled and has no rows to pass over. Give the limit in --steps.");
        }

        // A budget with no limit on work has the default cap, which any limit replaces.
        bool capped = old with { Gap = null } != new Budget();
        (string Key, double? Old, double? New)[] limits =
            [("passes", old.Passes, more.Passes), ("steps", old.Steps, more.Steps),
                ("outer", old.Outer, more.Outer), ("seconds", old.Seconds, more.Seconds)];
        string? tighter = more.Gap > old.Gap
            ? "gap"
            : limits.FirstOrDefault(limit => limit.New < (limit.Old ?? (capped ? double.MaxValue : 0))).Key;
        if (tighter is not null)
        {
            throw new InputException(
                $"--{tighter} would end the runs sooner, not later: the budget is {old.Key}. Limits count from the start of a run.");
        }

        var budget = new Budget
        {
            Passes = more.Passes ?? old.Passes,
            Steps = more.Steps ?? old.Steps,
            Outer = more.Outer ?? old.Outer,
            Seconds = more.Seconds ?? old.Seconds,
            Gap = more.Gap ?? old.Gap,
        };
        return budget == old ? 0 : ledger.Extend(budget);
    }

    private static Ledger NotCancelled(Ledger ledger) => ledger.Header.State != CampaignState.Cancelled
        ? ledger
        : throw new InputException(
            $"The campaign '{ledger.Header.Name}' was cancelled. Running 'sfls sweep' on its file again reopens it.");

    private static int Move(Ledger ledger, CampaignState to, params CampaignState[] from)
    {
        if (from.Contains(ledger.Header.State))
        {
            ledger.SetState(to);
        }

        return ledger.Rows.Count(Ledger.IsOpen);
    }
}
