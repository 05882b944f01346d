using System.Diagnostics;
using Sfls.Grains.Contracts;

namespace Sfls.Grains.Workers;

/// <summary>A row that this silo has leased, and the conversation with its trial grain.</summary>
internal sealed class HeldTrial(Assignment assignment, WorkerAgent agent)
{
    private const int MostFailedCallsWhenStopping = 3;

    private readonly Guid owner = Guid.NewGuid();
    private readonly ITrialGrain grain = agent.GetLocalTrial(assignment.Order.Id);
    private readonly long leased = Stopwatch.GetTimestamp();
    private volatile bool stopping;

    public Assignment Assignment => assignment;

    public TrialReport Report { get; private set; } = new(TrialOutcome.Queued);

    public bool Stopping => stopping;

    public bool NeedsWorker => Report.Outcome is TrialOutcome.Queued or TrialOutcome.Computing;

    public TimeSpan Age => Stopwatch.GetElapsedTime(leased);

    /// <summary>Polls the trial until it ends. At each new outcome it calls back with the old one, under the agent's lock.</summary>
    public async Task FollowAsync(Action<HeldTrial, TrialOutcome> changed)
    {
        for (int failures = 0; !Report.HasEnded;)
        {
            TrialReport report = Report;
            try
            {
                report = await grain.Run(owner, assignment.Order).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
                if (stopping && !report.HasEnded)
                {
                    // The first request may have been lost, or have overtaken the order.
                    await grain.Stop(owner);
                }
            }
            catch (Exception failure)
            {
                agent.Logger.CallFailed(assignment.Order.Id, failure);
                report = stopping && ++failures >= MostFailedCallsWhenStopping ? new TrialReport(TrialOutcome.Stopped) : report;
                await Task.Delay(200);
            }

            lock (agent.Gate)
            {
                (TrialOutcome before, Report) = (Report.Outcome, report);
                if (report.Outcome != before)
                {
                    changed(this, before);
                }
            }
        }
    }

    public void Stop()
    {
        if (!stopping && !Report.HasEnded)
        {
            stopping = true;
            Task.Run(() => grain.Stop(owner)).Ignore();
        }
    }
}
