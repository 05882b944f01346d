using Sfls.Commands.Shared;
using Sfls.Data;
using Sfls.Reports.Campaigns;
using Sfls.Silo.Hosting;
using Sfls.Storage.Campaigns;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Planning;

namespace Sfls.Commands.Campaigns;

/// <summary>Runs plans to their end for a command, with progress on standard error. One runner's plans share a silo.</summary>
internal sealed class SweepRunner : IAsyncDisposable
{
    private readonly SiloSettings settings;
    private readonly CommandContext context;
    private readonly Submission? how;
    private readonly CampaignSession session;
    private SweepDisplay? progress;

    public SweepRunner(SiloSettings settings, CommandContext context, Submission? how = null)
    {
        (this.settings, this.context, this.how) = (settings, context, how);
        session = new(settings, remark => (progress is null ? text => context.Note(text) : (Action<string>)progress.Note)(remark));
    }

    public async Task<CampaignView> RunAsync(CampaignPlan plan, Func<string, DataFile> locate)
    {
        CancellationToken cancellation = context.Cancellation;
        long oldNotices = (await session.SubmitAsync(plan, locate, cancellation, how)).OldNotices;
        try
        {
            await FollowAsync(plan.Name, oldNotices);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            context.Note(session.CarriesOn
                ? "The campaign goes on without this command. 'sfls pause' or 'sfls cancel' stops it."
                : "The running trials are being saved. The same command goes on from here.");
            throw;
        }

        return await ViewAsync(plan.Name);
    }

    public async Task<CampaignView> DetachAsync(CampaignPlan plan, Func<string, DataFile> locate)
    {
        bool finished = (await session.SubmitAsync(plan, locate, context.Cancellation, how)).State == CampaignState.Completed;
        context.Note(finished ? $"'{plan.Name}' has finished already. 'sfls results' shows it."
            : session.CarriesOn ? $"'{plan.Name}' is submitted, and runs without this command. 'sfls status' shows its progress."
            : $"'{plan.Name}' is submitted, but {StatusText.NobodyWorks}");
        return await ViewAsync(plan.Name);
    }

    public ValueTask DisposeAsync() => session.DisposeAsync();

    private async Task FollowAsync(string name, long oldNotices)
    {
        using SweepDisplay shown = progress = new(context, oldNotices);
        using CancellationTokenSource followed = new();
        shown.WatchAsync(() => session.WatchAsync(name), followed.Token).Ignore();
        try
        {
            await session.FollowAsync(name, shown.Show, context.Cancellation);
        }
        finally
        {
            await followed.CancelAsync();
        }
    }

    private async Task<CampaignView> ViewAsync(string name)
    {
        using CampaignReader reader = await CampaignReader.OpenAsync(settings.Location);
        return await CampaignSession.ViewSubmittedAsync(reader, name);
    }
}
