using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Http;
using Prometheus;
using Sfls.Common;
using Sfls.Grains;
using Sfls.Grains.Records;
using Sfls.Grains.Storage;
using Sfls.Grains.Workers;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Silo.Web;

/// <summary>One silo's instruments, and its store's campaigns, as Prometheus text.</summary>
internal sealed class MetricsEndpoint : IDisposable
{
    public const string Path = "/metrics";

    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly MeterListener listener = new();
    private readonly IRecordStore store;
    private readonly StoreHealth health;
    private readonly WorkerAgent agent;

    public MetricsEndpoint(TrialMetrics metrics, IRecordStore store, StoreHealth health, WorkerAgent agent)
    {
        (this.store, this.health, this.agent) = (store, health, agent);
        MetricFactory series = Metrics.WithCustomRegistry(registry);
        Counter steps = series.CreateCounter("sfls_steps_total", "Solver steps taken on this silo.");
        Counter trials = series.CreateCounter("sfls_trials_total", "Runs of trials that ended on this silo.", "outcome");
        Counter checkpoints = series.CreateCounter("sfls_checkpoints_total", "Checkpoints saved by this silo.");
        Histogram size = series.CreateHistogram(
            "sfls_checkpoint_bytes", "Checkpoints' sizes.",
                new HistogramConfiguration { Buckets = Histogram.ExponentialBuckets(1e3, 10, 7) });
        Histogram seconds = series.CreateHistogram(
            "sfls_checkpoint_seconds", "The time to save a checkpoint.",
            new HistogramConfiguration { Buckets = Histogram.ExponentialBuckets(1e-3, 10, 6) });
        foreach (string outcome in TrialMetrics.Outcomes)
        {
            trials.WithLabels(outcome).Publish();
        }

        listener.SetMeasurementEventCallback<long>((_, value, tags, sink) => ((Sink)sink!)(value, tags));
        listener.SetMeasurementEventCallback<double>((_, value, tags, sink) => ((Sink)sink!)(value, tags));
        Forward(metrics.Steps, (value, _) => steps.Inc(value));
        Forward(metrics.Trials, (value, tags) => trials.WithLabels((string)tags[0].Value!).Inc(value));
        Forward(metrics.Checkpoints, (value, _) => checkpoints.Inc(value));
        Forward(metrics.CheckpointSize, (value, _) => size.Observe(value));
        Forward(metrics.CheckpointDuration, (value, _) => seconds.Observe(value));

        void Forward(Instrument instrument, Sink sink) => listener.EnableMeasurementEvents(instrument, sink);
    }

    private delegate void Sink(double value, ReadOnlySpan<KeyValuePair<string, object?>> tags);

    public async Task WriteAsync(HttpContext context)
    {
        CollectorRegistry present = await ReadPresentAsync();
        context.Response.ContentType = PrometheusConstants.TextContentTypeWithVersionAndEncoding;
        await registry.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
        await present.CollectAndExportAsTextAsync(context.Response.Body, context.RequestAborted);
    }

    public void Dispose() => listener.Dispose();

    /// <summary>The gauges are made afresh for each request, so a deleted campaign leaves no series behind.</summary>
    private async Task<CollectorRegistry> ReadPresentAsync()
    {
        List<CampaignHeader>? campaigns = await TryListAsync();
        CollectorRegistry present = Metrics.NewCustomRegistry();
        MetricFactory series = Metrics.WithCustomRegistry(present);
        series.CreateGauge("sfls_workers", "This silo's workers.").Set(agent.Workers);
        series.CreateGauge("sfls_workers_busy", "Those that hold a trial.").Set(agent.Busy);
        series.CreateGauge("sfls_store_up", "1 if this silo can read and write its store.")
            .Set(campaigns is not null && health.Trouble(TimeSpan.Zero) is null ? 1 : 0);
        series.CreateCounter("sfls_store_failures_total", "This silo's failed attempts on its store.").Inc(health.Failures);
        if (campaigns is null)
        {
            return present;
        }

        series.CreateGauge("sfls_queued_trials", "The pending trials of all running campaigns.")
            .Set(campaigns.Where(campaign => campaign.State == CampaignState.Running).Sum(campaign => campaign.Count(TrialState.Pending)));
        Gauge trials = series.CreateGauge("sfls_campaign_trials", "A campaign's trials in each state.", "campaign", "state");
        Gauge progress = series.CreateGauge("sfls_campaign_progress_ratio", "The share of its trials that have ended.", "campaign");
        Gauge running = series.CreateGauge("sfls_campaign_running", "1 unless it is paused, cancelled or completed.", "campaign");
        foreach (CampaignHeader campaign in campaigns)
        {
            progress.WithLabels(campaign.Name).Set((double)campaign.Ended / Math.Max(1, campaign.Total));
            running.WithLabels(campaign.Name).Set(campaign.State == CampaignState.Running ? 1 : 0);
            foreach (TrialState state in Enum.GetValues<TrialState>())
            {
                trials.WithLabels(campaign.Name, Text.Name(state)).Set(campaign.Count(state));
            }
        }

        return present;
    }

    private async Task<List<CampaignHeader>?> TryListAsync()
    {
        try
        {
            return await Task.Run(() => new StoredCampaigns(store).ListAsync()).WaitAsync(TimeSpan.FromSeconds(4));
        }
        catch (Exception failure) when (failure is StoreException or TimeoutException)
        {
            return null;
        }
    }
}
