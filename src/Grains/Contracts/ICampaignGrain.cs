using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Algorithms.State;
using Sfls.Grains.Storage;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;

namespace Sfls.Grains.Contracts;

/// <summary>A campaign's sweep manager, keyed by its name. Every call may be repeated.</summary>
[Alias("sfls.campaign")]
internal interface ICampaignGrain : IGrainWithStringKey
{
    /// <summary>Carries out a user's command. It comes through the catalog, which takes them one at a time.</summary>
    [Alias("apply"), ResponseTimeout("00:10:00")]
    Task<Reply> Apply(Instruction instruction);

    /// <summary>Takes a silo's report, renews its leases and hands it work.</summary>
    [Alias("exchange"), ResponseTimeout("00:00:03")]
    Task<ExchangeReply> Exchange(ExchangeRequest request);

    /// <summary>The campaign as stored, once that differs from the revision given or after a short wait.</summary>
    [Alias("follow"), ResponseTimeout("00:00:10")]
    Task<CampaignNews> Follow(long knownRevision);

    /// <summary>Its <see cref="LiveView"/>, or null if there is no such campaign. Unlike following, this keeps no silo at work.</summary>
    [Alias("watch"), ResponseTimeout("00:00:03")]
    Task<byte[]?> Watch();

    /// <summary>The Orleans dashboard shows what a method of this name gives.</summary>
    [Alias("state")]
    Task<Dictionary<string, string>> GetState();
}

/// <summary>Names one rung of one row. The id and budget keep a report from before a change from being taken for one after it.</summary>
[GenerateSerializer, Immutable, Alias("sfls.ticket")]
internal sealed record Ticket(int Row, int Rung, string Id, Budget Budget);

[GenerateSerializer, Immutable, Alias("sfls.assignment")]
internal sealed record Assignment(Ticket Ticket, TrialOrder Order);

[GenerateSerializer, Immutable, Alias("sfls.row-report")]
internal sealed record RowReport(Ticket Ticket, TrialReport Report);

/// <param name="Holder">Who is asking.</param>
/// <param name="Sequence">Rises with each of the holder's requests, so that a late one can be told.</param>
/// <param name="Rows">All that it holds or has ended, oldest first. A lease that is not here is given back.</param>
/// <param name="Wanted">How many more trials it wants.</param>
/// <param name="Workers">How many of its trials run at once; the rest are fetched ahead.</param>
/// <param name="Farewell">Its last request, which is answered once the campaign is saved.</param>
[GenerateSerializer, Immutable, Alias("sfls.exchange-request")]
internal sealed record ExchangeRequest(Guid Holder, long Sequence, RowReport[] Rows, int Wanted, int Workers, bool Farewell = false)
{
    /// <summary>Where the holder is, so that its leases can end as soon as that silo does.</summary>
    [Id(0)] public SiloAddress? Silo { get; init; }

    /// <summary>All of that silo's workers, for those who watch.</summary>
    [Id(1)] public int SiloWorkers { get; init; }
}

/// <param name="Work">New leases.</param>
/// <param name="Revoked">Rows that the holder must stop.</param>
/// <param name="Waiting">How many more rows are ready to run.</param>
[GenerateSerializer, Immutable, Alias("sfls.exchange-reply")]
internal sealed record ExchangeReply(Assignment[] Work, int[] Revoked, int Waiting);

/// <param name="Header">A <see cref="CampaignHeader"/> as stored, or null if there is no such campaign.</param>
/// <param name="StoreTrouble">Why the store has been failing for some seconds, if it has.</param>
[GenerateSerializer, Immutable, Alias("sfls.news")]
internal sealed record CampaignNews(byte[]? Header, string? StoreTrouble);

internal enum Change { Submit, Pause, Resume, Cancel, Retry, Extend, Delete, Skip, Prune, Reload }

/// <param name="Change">What to do.</param>
/// <param name="Plan">To submit, the JSON of a <see cref="CampaignPlan"/>.</param>
/// <param name="Budget">To extend, the new limits.</param>
[GenerateSerializer, Immutable, Alias("sfls.instruction")]
internal sealed record Instruction(Change Change, string? Plan = null, Budget? Budget = null)
{
    /// <summary>The same in every repeat of the call, so that it takes effect once.</summary>
    [Id(0)] public Guid Token { get; init; } = Guid.NewGuid();

    /// <summary>To skip or retry, a trial's id or the start of it.</summary>
    [Id(1)] public string? Trial { get; init; }

    /// <summary>To submit, how long the campaign may run before it is paused.</summary>
    [Id(2)] public TimeSpan? TimeLimit { get; init; }

    /// <summary>To submit, whether the plan's new points are to be added to a campaign of that name.</summary>
    [Id(3)] public bool Grows { get; init; }
}

/// <summary>How an instruction went. Causes travel as text, since Orleans carries only exception types that it knows.</summary>
[GenerateSerializer, Immutable, Alias("sfls.reply")]
internal sealed record Reply
{
    /// <summary>How long a user's command waits out an outage before it reports it.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    [Id(0)] public CampaignState State { get; init; }

    /// <summary>How many trials it affected.</summary>
    [Id(1)] public int Trials { get; init; }

    /// <summary>What is wrong with the request.</summary>
    [Id(2)] public string? Refusal { get; init; }

    /// <summary>What is wrong with the store.</summary>
    [Id(3)] public string? StoreTrouble { get; init; }

    /// <summary>The hashes of files to upload before submitting again.</summary>
    [Id(4)] public string[] MissingData { get; init; } = [];

    /// <summary>Whether a client is following the campaign, and so keeps an embedded silo at work on it.</summary>
    [Id(5)] public bool Followed { get; init; }

    /// <summary>How many errors and warnings the campaign had stored before, which are no news to this client.</summary>
    [Id(6)] public long OldNotices { get; init; }

    /// <summary>Does the work with a token that limits its wait for a failing store, and turns its refusals into a reply.</summary>
    public static async Task<Reply> OfAsync(Func<CancellationToken, Task<Reply>> work)
    {
        using var patience = new CancellationTokenSource(Patience);
        try
        {
            return await work(patience.Token);
        }
        catch (Exception failure) when (failure is InputException or JsonException)
        {
            return new() { Refusal = failure.Message };
        }
        catch (Exception failure) when (failure is (StoreException and not SupersededException) or NewerFormatException)
        {
            return new() { StoreTrouble = failure.Message };
        }
    }
}
