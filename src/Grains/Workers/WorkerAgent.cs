using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Orleans.Runtime.GrainDirectory;
using Sfls.Grains.Contracts;

namespace Sfls.Grains.Workers;

/// <summary>
/// Keeps a silo's workers busy. Work is pulled, so a manager needs no list of silos, and one that joins simply starts asking.
/// There is a feed for each running campaign, and the agent shares the workers among the feeds.
/// </summary>
internal sealed class WorkerAgent(
    WorkerSettings settings, IGrainFactory grains, IGrainDirectoryCache addresses, ILocalSiloDetails silo, ILogger<WorkerAgent> logger)
    : IDisposable
{
    private const double MostCreditSeconds = 20;
    private static readonly TimeSpan FollowerGone = TimeSpan.FromSeconds(3), Pause = TimeSpan.FromMilliseconds(500);

    private readonly Dictionary<string, CampaignFeed> feeds = [];
    private readonly Dictionary<string, long> followed = [];
    private readonly Signal changed = new();
    private readonly Stopwatch sinceAllotted = new();
    private bool leaving;

    /// <summary>Guards the agent and all its feeds.</summary>
    public Lock Gate { get; } = new();

    public int Workers => settings.Workers;

    public SiloAddress Silo => silo.SiloAddress;

    /// <summary>How many workers hold a trial.</summary>
    public int Busy
    {
        get
        {
            lock (Gate)
            {
                return Math.Min(Workers, feeds.Values.Sum(feed => feed.Computing));
            }
        }
    }

    public IGrainFactory Grains => grains;

    public ILogger Logger => logger;

    /// <summary>
    /// A trial's grain, to be activated here. Orleans may still remember the silo of its last run, and would wake it there,
    /// to queue behind that silo's own work while a worker here stood idle.
    /// </summary>
    public ITrialGrain GetLocalTrial(string trial)
    {
        var grain = grains.GetGrain<ITrialGrain>(trial);
        addresses.Remove(grain.GetGrainId());
        return grain;
    }

    public void Start()
    {
        if (settings.Workers > 0)
        {
            _ = Task.Run(WatchCampaignsAsync);
        }
    }

    /// <summary>Completes when every trial here has saved itself and its manager knows.</summary>
    public Task StopAsync()
    {
        lock (Gate)
        {
            leaving = true;
            Serve([]);
            return Task.WhenAll(feeds.Values.Select(feed => feed.Ended));
        }
    }

    public void Dispose() => StopAsync();

    public void NoteFollower(string campaign)
    {
        lock (Gate)
        {
            if (settings.FollowedOnly)
            {
                followed[campaign] = Stopwatch.GetTimestamp();
                changed.Raise();
            }
        }
    }

    public bool IsFollowed(string campaign)
    {
        lock (Gate)
        {
            return followed.TryGetValue(campaign, out long seen) && Stopwatch.GetElapsedTime(seen) < FollowerGone;
        }
    }

    /// <summary>The workers that are the feed's due, and how many of those no other feed is still using.</summary>
    public (int Share, int Usable) Allot(CampaignFeed feed)
    {
        // Odd workers go to whoever has had the least. Credit is capped, so a newcomer cannot take them for long.
        double most = feeds.Values.Max(other => other.WorkerSeconds), elapsed = sinceAllotted.Elapsed.TotalSeconds;
        sinceAllotted.Restart();
        foreach (CampaignFeed other in feeds.Values)
        {
            other.WorkerSeconds = Math.Max(other.WorkerSeconds + (other.Load * elapsed), most - MostCreditSeconds);
        }

        List<CampaignFeed> turns = [.. feeds.Values.OrderBy(other => other.WorkerSeconds)];
        int share = FairShare.Split(settings.Workers, turns.ConvertAll(other => other.WantedWorkers))[turns.IndexOf(feed)];
        return (share, Math.Clamp(settings.Workers - turns.Where(other => other != feed).Sum(other => other.Load), 0, share));
    }

    /// <summary>Tells the feeds that are short of workers that one may have come free.</summary>
    public void OfferWorkers(CampaignFeed from)
    {
        foreach (CampaignFeed feed in feeds.Values.Where(feed => feed != from && feed.WantedWorkers > feed.Load))
        {
            feed.Wake();
        }
    }

    private async Task WatchCampaignsAsync()
    {
        string[] running = [];
        while (!Volatile.Read(ref leaving))
        {
            try
            {
                running = settings.FollowedOnly ? await FollowedAsync() : await grains.Catalog().Running(running);
                lock (Gate)
                {
                    Serve(leaving ? [] : running);
                }
            }
            catch (Exception failure)
            {
                logger.CallFailed("the catalog", failure);
                await Task.Delay(Pause);
            }
        }
    }

    private async Task<string[]> FollowedAsync()
    {
        await changed.WaitAsync(Pause);
        lock (Gate)
        {
            return [.. followed.Keys.Where(IsFollowed)];
        }
    }

    private void Serve(string[] campaigns)
    {
        foreach ((string name, CampaignFeed feed) in feeds)
        {
            if (feed.Ended.IsCompleted)
            {
                feeds.Remove(name);
            }
            else if (!campaigns.Contains(name))
            {
                feed.Retire();
            }
        }

        foreach (string name in campaigns.Where(name => !feeds.ContainsKey(name)))
        {
            feeds[name] = new CampaignFeed(name, this);
        }
    }
}
