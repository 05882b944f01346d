using Sfls.Grains.Contracts;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Grains.Campaigns;

/// <summary>
/// Leases a ledger's rows to the silos that ask. Leases are never stored: a new manager learns them from the next reports.
/// Time is passed in, so it is as easy to test as the ledger.
/// </summary>
internal sealed class Dispatcher(Ledger ledger, bool resumed)
{
    public static readonly TimeSpan Lease = TimeSpan.FromSeconds(5), BusyPause = TimeSpan.FromSeconds(1);

    private readonly Dictionary<Guid, Holder> holders = [];
    private readonly Queue<(int Row, TimeSpan Until)> deferred = [];
    private readonly Dictionary<int, string> problems = [];
    private readonly Dictionary<int, string> warned = [];

    // Once a silo has been lost, a trial may be to blame, and it is worth a write a run to find out.
    private bool countCrashes = resumed;

    public IEnumerable<int> HeldRows => holders.Values.SelectMany(holder => holder.Rows);

    public int Silos => holders.Values.Count(holder => holder.Rows.Count > 0);

    public Traces Traces { get; } = new();

    public IEnumerable<SiloLoad> Loads => holders.Values.Where(holder => holder.Workers > 0).Select(holder => new SiloLoad(
        holder.Silo?.Endpoint.ToString() ?? "", holder.Workers, holder.Rows.Count(row => ledger.Rows[row].State == TrialState.Running)));

    private bool Running => ledger.Header.State == CampaignState.Running;

    public ExchangeReply Exchange(ExchangeRequest request, TimeSpan now)
    {
        Holder holder = holders.GetValueOrDefault(request.Holder) ?? (holders[request.Holder] = new());
        if (request.Sequence <= holder.Sequence)
        {
            return new([], [], 0);
        }

        (holder.Sequence, holder.Heard, holder.Silo) = (request.Sequence, now, request.Silo);
        holder.Workers = request.Farewell ? 0 : request.SiloWorkers;
        HashSet<int> before = holder.Rows;
        holder.Rows = [];
        List<int> revoked = [];
        foreach ((Ticket ticket, TrialReport report) in request.Rows)
        {
            bool held = IsCurrent(ticket) && (before.Remove(ticket.Row) || ledger.Take(ticket.Row));
            if (held)
            {
                Record(ticket.Row, report, now);
            }

            if (held && !report.HasEnded)
            {
                Hold(holder, ticket.Row, request.Workers);
            }

            if (!report.HasEnded && !(held && Running))
            {
                revoked.Add(ticket.Row);
            }
        }

        // These never reached the holder, or are for a budget that has been raised since.
        foreach (int row in before)
        {
            ledger.Release(row);
            Traces.Forget(row);
        }

        List<Assignment> work = [];
        while (Running && work.Count < request.Wanted && ledger.Ready.Count > 0)
        {
            int row = ledger.TakeNext();
            Hold(holder, row, request.Workers);
            work.Add(Assign(ledger.Rows[row]));
        }

        return new([.. work], [.. revoked], Running ? ledger.Ready.Count : 0);
    }

    /// <summary>Takes back the rows of holders that have gone quiet or died, and says how many.</summary>
    public int Expire(TimeSpan now, Func<SiloAddress, bool>? isDead = null)
    {
        while (deferred.TryPeek(out var next) && next.Until <= now)
        {
            ledger.Release(deferred.Dequeue().Row);
        }

        int lost = 0;
        foreach ((Guid id, Holder holder) in holders.Where(entry =>
            now - entry.Value.Heard > Lease || (entry.Value.Silo is { } silo && isDead?.Invoke(silo) == true)))
        {
            holders.Remove(id);
            lost += holder.Rows.Count;
            holder.Rows.ToList().ForEach(ledger.Release);
            holder.Rows.ToList().ForEach(Traces.Forget);
        }

        countCrashes |= lost > 0;
        return lost;
    }

    private bool IsCurrent(Ticket ticket) =>
        (uint)ticket.Row < ledger.Rows.Count && ledger.Rows[ticket.Row] is var row && Ledger.IsOpen(row) && ticket == TicketFor(row);

    private Ticket TicketFor(TrialRow row) =>
        new(row.Position, row.Results.Count, row.Id, row.BudgetAt(ledger.Design.Schedule, row.Results.Count));

    private Assignment Assign(TrialRow row)
    {
        Ticket ticket = TicketFor(row);
        string problem = row.Choice is null
            ? problems.GetValueOrDefault(row.Problem) ?? (problems[row.Problem] = ledger.Design.SpecOf(row).ToJsonString())
            : ledger.Design.SpecOf(row).ToJsonString();
        return new(ticket, new(row.Id, problem, row.Settings, row.MethodVersion, ticket.Budget, countCrashes));
    }

    private void Hold(Holder holder, int row, int workers)
    {
        holder.Rows.Add(row);
        ledger.Put(ledger.Rows[row] with { State = holder.Rows.Count <= workers ? TrialState.Running : TrialState.Pending });
    }

    private void Record(int position, TrialReport report, TimeSpan now)
    {
        TrialRow row = ledger.Rows[position];
        ledger.Put(row with { Progress = report.Summary ?? row.Progress, Reused = row.Reused && report.WorkerSeconds == 0 });
        if (report.Warning is { } warning && warned.GetValueOrDefault(position) != warning)
        {
            ledger.Notify($"warning: trial {row.Id}: {warned[position] = warning}");
        }

        if (report.HasEnded)
        {
            Traces.Forget(position);
        }
        else if (report.Live is { } live)
        {
            Traces.Note(position, live);
        }

        switch (report)
        {
            case { Outcome: TrialOutcome.Finished, Summary: { } result }:
                ledger.Finish(position, result);
                break;
            case { Outcome: TrialOutcome.Failed }:
                ledger.Fail(position, report.Error ?? "No cause was given.");
                break;
            case { Outcome: TrialOutcome.Busy }:
                // Another campaign is running the same trial, and its result will soon be there for the taking.
                ledger.Put(ledger.Rows[position] with { State = TrialState.Pending });
                deferred.Enqueue((position, now + BusyPause));
                break;
            case { HasEnded: true }:
                ledger.Release(position);
                break;
        }
    }

    private sealed class Holder
    {
        public long Sequence { get; set; }

        public SiloAddress? Silo { get; set; }

        public int Workers { get; set; }

        public TimeSpan Heard { get; set; }

        public HashSet<int> Rows { get; set; } = [];
    }
}
