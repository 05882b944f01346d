using Sfls.Grains.Contracts;

namespace Sfls.Grains.Workers;

/// <summary>
/// One silo's dealings with one campaign's manager. Each exchange reports all that the silo holds, so it is also the
/// heartbeat of its leases, and one that is lost or repeated does no harm. State is guarded by the agent's lock.
/// </summary>
internal sealed class CampaignFeed
{
    public const double ShortTrialSeconds = 1;
    private const double PrefetchSeconds = 0.1, DeepestPrefetch = 64;
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1), Eager = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Turn = TimeSpan.FromSeconds(10);

    private readonly Guid id = Guid.NewGuid();
    private readonly List<HeldTrial> held = [];
    private readonly Signal wake = new();
    private readonly string campaign;
    private readonly WorkerAgent agent;
    private int active, saving, claimed, waiting = 1, refillAt;
    private long sequence;
    private double trialSeconds = double.NaN;
    private bool retired;

    public CampaignFeed(string campaign, WorkerAgent agent)
    {
        (this.campaign, this.agent) = (campaign, agent);
        Ended = Task.Run(RunAsync);
    }

    public Task Ended { get; }

    /// <summary>How much of this silo the campaign has had, as the agent reckons it.</summary>
    public double WorkerSeconds { get; set; }

    /// <summary>The workers that it occupies.</summary>
    public int Load => (Occupying + claimed + Depth - 1) / Depth;

    public int Computing => held.Count(trial => trial.NeedsWorker);

    /// <summary>The workers that it could occupy.</summary>
    public int WantedWorkers => retired ? 0 : Occupying + waiting;

    /// <summary>Trials that are saving leave their workers to others, but only one each, so that a slow store holds work back.</summary>
    private int Occupying => active - Math.Min(saving, agent.Workers);

    /// <summary>
    /// Trials held for each worker. Short ones are fetched ahead, so that no worker waits for the store or the manager.
    /// </summary>
    private int Depth => trialSeconds < ShortTrialSeconds ? (int)Math.Clamp(PrefetchSeconds / trialSeconds, 2, DeepestPrefetch) : 1;

    public void Wake() => wake.Raise();

    /// <summary>Stops its trials, gives them back, and ends.</summary>
    public void Retire()
    {
        retired = true;
        held.ForEach(trial => trial.Stop());
        Wake();
    }

    private async Task RunAsync()
    {
        while (true)
        {
            ExchangeRequest request = Prepare();
            ExchangeReply? reply = null;
            try
            {
                reply = await agent.Grains.Campaign(campaign).Exchange(request);
            }
            catch (Exception failure)
            {
                agent.Logger.CallFailed(campaign, failure);
            }

            if (request.Farewell)
            {
                return;
            }

            TimeSpan pause = Apply(request, reply);
            await (reply is null ? Task.Delay(pause) : wake.WaitAsync(pause));
        }
    }

    private ExchangeRequest Prepare()
    {
        lock (agent.Gate)
        {
            foreach (HeldTrial trial in held.Where(trial => trial.Report.WorkerSeconds > ShortTrialSeconds && !trial.Report.HasEnded))
            {
                trialSeconds = trial.Report.WorkerSeconds;
            }

            (int share, int usable) = agent.Allot(this);
            GiveBackBeyond(share * Depth);
            claimed = Math.Max(0, (usable * Depth) - Occupying);
            refillAt = Depth > 2 ? usable * Depth / 2 : int.MaxValue;
            RowReport[] rows = [.. held.Select(trial => new RowReport(trial.Assignment.Ticket, trial.Report))];
            return new ExchangeRequest(id, ++sequence, rows, claimed, Math.Max(share, Load), Farewell: retired && active == 0)
            {
                Silo = agent.Silo,
                SiloWorkers = agent.Workers,
            };
        }
    }

    /// <summary>Makes room for another campaign's turn, or returns what was fetched ahead of a trial that proved long.</summary>
    private void GiveBackBeyond(int limit)
    {
        foreach (HeldTrial trial in held.Where(trial => trial.NeedsWorker && !trial.Stopping).Skip(limit))
        {
            if (trial.Age > (trial.Report.Outcome == TrialOutcome.Queued ? Heartbeat : Turn))
            {
                trial.Stop();
            }
        }
    }

    private TimeSpan Apply(ExchangeRequest request, ExchangeReply? reply)
    {
        lock (agent.Gate)
        {
            // A manager that cannot be reached must not keep workers from the other campaigns.
            (claimed, waiting) = (0, reply?.Waiting ?? 0);
            if (reply is not null)
            {
                // Trials are only added here, so the request still lines up with the list.
                HashSet<HeldTrial> delivered = [.. held.Where((_, i) => request.Rows[i].Report.HasEnded)];
                held.RemoveAll(delivered.Contains);
                held.FindAll(trial => reply.Revoked.Contains(trial.Assignment.Ticket.Row)).ForEach(trial => trial.Stop());
                Array.ForEach(retired ? [] : reply.Work, Start);
            }

            if (request.Wanted < request.Rows.Count(row => row.Report.HasEnded) || request.Wanted > (reply?.Work.Length ?? 0))
            {
                agent.OfferWorkers(this);
            }

            (int share, int usable) = agent.Allot(this);
            if (waiting > 0 && usable > Load)
            {
                Wake();
            }

            return reply is null || share == 0 || waiting == 0 ? Eager : Heartbeat;
        }
    }

    private void Start(Assignment assignment)
    {
        var trial = new HeldTrial(assignment, agent);
        held.Add(trial);
        active++;
        _ = trial.FollowAsync(OnChanged);
    }

    private void OnChanged(HeldTrial trial, TrialOutcome before)
    {
        saving += (trial.Report.Outcome == TrialOutcome.Saving ? 1 : 0) - (before == TrialOutcome.Saving ? 1 : 0);
        active -= trial.Report.HasEnded ? 1 : 0;
        if (trial.Report.Outcome is TrialOutcome.Finished or TrialOutcome.Failed)
        {
            // Quick to believe that trials are long, and slow to believe that they are short.
            double seconds = trial.Report.WorkerSeconds;
            trialSeconds = seconds < trialSeconds ? (seconds + trialSeconds) / 2 : seconds;
        }

        if (!trial.NeedsWorker && active <= refillAt)
        {
            Wake();
        }
    }
}
