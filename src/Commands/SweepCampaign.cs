using Sfls.Algorithms;
using Sfls.Commands.Campaigns;
using Sfls.Grains.Contracts;
using Sfls.Grains.Storage;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Commands;

/// <summary>
/// A stored campaign. Each method does what the command of its name does, and throws <see cref="InputException"/> if there is no such
/// campaign, or <see cref="StoreException"/> if the store or the cluster fails.
/// </summary>
public sealed class SweepCampaign
{
    private readonly SiloSettings settings;

    internal SweepCampaign(SiloSettings settings, string name) => (this.settings, Name) = (settings, name);

    /// <summary>Its name in the store.</summary>
    public string Name { get; }

    /// <summary>How far it has got. This needs no silo.</summary>
    public Task<SweepStatus> StatusAsync() => ReadAsync(async reader =>
    {
        CampaignHeader header = await reader.HeaderAsync(Name);
        return new SweepStatus(
            SweepProgress.Of(header), header.State == CampaignState.Paused,
                header.State is CampaignState.Completed or CampaignState.Cancelled);
    });

    /// <summary>Its trials and winners so far. This needs no silo.</summary>
    public Task<SweepResult> ResultsAsync() => ReadAsync(async reader => await SweepResult.ReadAsync(reader, await reader.ViewAsync(Name)));

    /// <summary>
    /// Waits until it ends. An embedded client computes meanwhile, and cancelling leaves the campaign to be followed again.
    /// </summary>
    public Task<SweepResult> FollowAsync(IProgress<SweepProgress>? progress = null, CancellationToken cancellation = default) => Task.Run(
        async () =>
        {
            await StatusAsync();
            await using (CampaignSession session = new(settings, _ => { }))
            {
                await session.FollowAsync(Name, header => progress?.Report(SweepProgress.Of(header)), cancellation);
            }

            return await ResultsAsync();
        },
        cancellation);

    /// <summary>Saves the running trials, and starts no more.</summary>
    public Task PauseAsync() => InstructAsync(new(Change.Pause));

    /// <summary>Lets it go on after a pause.</summary>
    public Task ResumeAsync() => InstructAsync(new(Change.Resume));

    /// <summary>Stops it, and keeps its results so far.</summary>
    public Task CancelAsync() => InstructAsync(new(Change.Cancel));

    /// <summary>Queues its failed trials again.</summary>
    public Task RetryAsync() => InstructAsync(new(Change.Retry));

    /// <summary>Drops the trial with this id.</summary>
    public Task SkipAsync(string trial) => InstructAsync(new(Change.Skip) { Trial = trial });

    /// <summary>Raises its budget. Its runs go on from their checkpoints.</summary>
    public Task ExtendAsync(Budget budget) => InstructAsync(new(Change.Extend, Budget: budget));

    /// <summary>Removes it, with the trials and data that no other campaign uses.</summary>
    public Task DeleteAsync() => InstructAsync(new(Change.Delete));

    private Task<T> ReadAsync<T>(Func<CampaignReader, Task<T>> read) => Task.Run(async () =>
    {
        using CampaignReader reader = await CampaignReader.OpenAsync(settings.Location);
        return await read(reader);
    });

    private Task InstructAsync(Instruction instruction) => Task.Run(async () =>
    {
        await StatusAsync();
        await using CampaignSession session = new(settings.WithoutWorkers(), _ => { });
        await session.InstructAsync(Name, instruction, CancellationToken.None);
    });
}
