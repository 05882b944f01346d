using Sfls.Algorithms;
using Sfls.Sweeps.Trials;

namespace Sfls.Sweeps.Campaigns;

/// <summary>
/// The rules for what a user may do to an existing campaign. Each gives the trials affected, or refuses with the reason.
/// </summary>
internal static class Amendments
{
    public static InputException Unknown(string name) => new($"There is no campaign named '{name}'. 'sfls status' lists them.");

    public static int Pause(Ledger ledger) => Move(ledger, CampaignState.Paused, CampaignState.Running);

    public static int Cancel(Ledger ledger) => Move(ledger, CampaignState.Cancelled, CampaignState.Running, CampaignState.Paused);

    public static int Resume(Ledger ledger) => Move(NotCancelled(ledger), CampaignState.Running, CampaignState.Paused);

    public static int Retry(Ledger ledger, string? trial) => NotCancelled(ledger).Retry(trial is null ? null : Find(ledger, trial));

    public static int Skip(Ledger ledger, string trial)
    {
        if (Find(ledger, trial) is not { State: not TrialState.Skipped } row)
        {
            return 0;
        }

        ledger.Skip(row.Position);
        return 1;
    }

    /// <summary>Only notes the wish. The space is freed once that is stored.</summary>
    public static int Prune(Ledger ledger)
    {
        ledger.NotePruned();
        return 0;
    }

    public static int Extend(Ledger ledger, Budget more)
    {
        Budget budget = Extension.Check(NotCancelled(ledger).Design, ledger.Rows, more);
        return budget == ledger.Header.Budget ? 0 : ledger.Extend(budget);
    }

    private static TrialRow Find(Ledger ledger, string trial) =>
        new CampaignView(ledger.Design, ledger.Header.State, ledger.Rows).Find(trial);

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
