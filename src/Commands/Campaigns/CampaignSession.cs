using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Data;
using Sfls.Grains.Contracts;
using Sfls.Grains.Records;
using Sfls.Grains.Storage;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Formats;
using Sfls.Storage.Stores;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;

namespace Sfls.Commands.Campaigns;

/// <summary>What a user may ask of one submission, beyond its file.</summary>
/// <param name="TimeLimit">How long the campaign may run before it is paused.</param>
/// <param name="Grows">Whether the file's new points are to be added to a campaign of its name.</param>
internal sealed record Submission(TimeSpan? TimeLimit, bool Grows);

/// <summary>
/// Submits, follows and controls campaigns, one call at a time. Disposing of it checkpoints whatever this process is computing.
/// </summary>
/// <param name="settings">Where the campaigns are, and the silo to start if that is an embedded store with none.</param>
/// <param name="note">Takes remarks for the user.</param>
internal sealed class CampaignSession(SiloSettings settings, Action<string> note) : IAsyncDisposable
{
    private const int UploadAttempts = 3;

    private readonly SiloConnection connection = new(settings, note);

    public bool CarriesOn => connection.CarriesOn;

    /// <summary>Creates the campaign or resumes it, uploading the files that the store lacks.</summary>
    public async Task<Reply> SubmitAsync(
        CampaignPlan plan, Func<string, DataFile> locate, CancellationToken cancellation, Submission? how = null)
    {
        Instruction submit = new(Change.Submit, plan.ToJson()) { TimeLimit = how?.TimeLimit, Grows = how?.Grows ?? false };
        for (int attempt = 0; ; attempt++)
        {
            Reply reply = await InstructAsync(plan.Name, submit, cancellation);
            FileRef[] missing = [.. plan.Problems.SelectMany(problem => problem.Files).DistinctBy(file => file.Sha256)
                .Where(file => reply.MissingData.Contains(file.Sha256))];
            if (missing is [])
            {
                return reply;
            }

            if (attempt == UploadAttempts)
            {
                throw new InputException($"{missing[0].Name} changed while it was being stored.");
            }

            foreach (FileRef file in missing)
            {
                await UploadAsync(file.Sha256, locate(file.Name), cancellation);
            }
        }
    }

    public Task<Reply> InstructAsync(string name, Instruction instruction, CancellationToken cancellation) =>
        AskAsync(catalog => catalog.Instruct(name, instruction), cancellation);

    /// <summary>
    /// Passes on each change until the campaign is completed, cancelled or out of time. An embedded silo works only meanwhile.
    /// </summary>
    public async Task FollowAsync(string name, Action<CampaignHeader> changed, CancellationToken cancellation)
    {
        string? trouble = null;
        for (CampaignHeader? header = null; header?.State is not (CampaignState.Completed or CampaignState.Cancelled);)
        {
            long known = header?.Revision ?? -1;
            CampaignNews news = await connection.CallAsync(grains => grains.Campaign(name).Follow(known), cancellation);
            if (news.StoreTrouble is { } cause)
            {
                // A cluster's database may come back by itself, but a full disk waits for its owner.
                if (settings.Location is EmbeddedLocation)
                {
                    throw new StoreException($"{cause} What was saved before is safe, and the same command goes on from there.");
                }

                if (trouble is null)
                {
                    note($"{cause} The silos keep trying.");
                }

                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
            else
            {
                header = StoredHeader.FromBytes(news.Header ?? throw Deleted(name));
                if (header.Revision != known)
                {
                    changed(header);
                }

                if (header.OutOfTime)
                {
                    // It is paused already, but this waits until its trials have saved their best so far.
                    await InstructAsync(name, new(Change.Pause), cancellation);
                    return;
                }
            }

            trouble = news.StoreTrouble;
        }
    }

    /// <summary>Null if the manager cannot be asked just now.</summary>
    public async Task<LiveView?> WatchAsync(string name) =>
        await connection.TryAsync(grains => grains.Campaign(name).Watch()) is { } bytes ? LiveViewFormat.FromBytes(bytes) : null;

    /// <summary>Reads a campaign that was just submitted, so that if it is missing, someone has deleted it.</summary>
    public static async Task<CampaignView> ViewSubmittedAsync(CampaignReader reader, string name)
    {
        try
        {
            return await reader.ViewAsync(name);
        }
        catch (InputException)
        {
            throw Deleted(name);
        }
    }

    public ValueTask DisposeAsync() => connection.DisposeAsync();

    private static StoreException Deleted(string name) => new($"The campaign '{name}' has been deleted.");

    private async Task UploadAsync(string sha256, DataFile file, CancellationToken cancellation)
    {
        using Stream stream = file.Open();
        byte[] buffer = new byte[StoredData.ChunkBytes];
        int chunks = 0;
        while (stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) is > 0 and int length)
        {
            byte[] chunk = buffer[..length];
            await AskAsync(catalog => catalog.Upload(sha256, chunks, chunk), cancellation);
            chunks++;
        }

        await AskAsync(catalog => catalog.Seal(sha256, chunks), cancellation);
    }

    private async Task<Reply> AskAsync(Func<ICatalogGrain, Task<Reply>> ask, CancellationToken cancellation) =>
        await connection.CallAsync(grains => ask(grains.Catalog()), cancellation) switch
        {
            { Refusal: { } refusal } => throw new InputException(refusal),
            { StoreTrouble: { } trouble } => throw new StoreException(trouble),
            var reply => reply,
        };
}
