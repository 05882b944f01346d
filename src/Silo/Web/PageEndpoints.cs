using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Sfls.Algorithms;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.State;
using Sfls.Grains.Contracts;
using Sfls.Grains.Storage;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Pages;
using Sfls.Reports.Tables;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Formats;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;
using Sfls.Sweeps.Trials;

namespace Sfls.Silo.Web;

/// <summary>The live pages and their downloads. They only read, and the web host's guard stands in front of them.</summary>
internal sealed class PageEndpoints : IDisposable
{
    private readonly CampaignReader reader;
    private readonly CampaignCache campaigns;
    private readonly TrialModels models;
    private readonly IGrainFactory grains;

    public PageEndpoints(IRecordStore store, ProblemKinds kinds, DataCache data, IGrainFactory grains)
    {
        reader = new(store, "this store");
        (campaigns, models, this.grains) = (new(reader), new(reader, kinds, data), grains);
    }

    public void Map(IEndpointRouteBuilder endpoints)
    {
        void Get(string path, Func<HttpContext, Task> answer) =>
            endpoints.MapGet(PageRequest.Root + path, context => GuardAsync(context, answer));
        void Page(string path, Func<IQueryCollection, Task<string>> render) =>
            Get(path, async context => await SendPageAsync(context, await render(context.Request.Query)));

        Page("", _ => CampaignListPage.RenderAsync(reader, campaigns));
        Page("/view", async query =>
        {
            CampaignView campaign = await ViewAsync(query);
            return await new CampaignPage(
                campaign, reader.ResultAsync, Request(query))
            { Live = await WatchAsync(campaign), Models = models }
                .RenderAsync();
        });
        Page("/trial", async query =>
        {
            CampaignView campaign = await ViewAsync(query);
            TrialRow row = campaign.Find(query["id"].ToString());
            return await TrialSection.RenderPageAsync(
                campaign, row, reader.ResultAsync, Request(query), models, await WatchAsync(campaign));
        });
        Page("/compare", async query => new ComparisonPage(await ViewAsync(query), await ViewAsync(query, "with"), live: true).Render());
        Get("/model.json", SendModelAsync);
        Get("/leaderboard.csv", SendLeaderboardAsync);
    }

    /// <summary>The reader's store belongs to the silo.</summary>
    public void Dispose() => campaigns.Dispose();

    private static PageRequest Request(IQueryCollection query) => new(query["name"].ToString(), Live: true)
    {
        Problem = Whole(query["problem"]),
        Sort = query["sort"],
        Descending = query["desc"] == "true",
        Filter = query["filter"],
        Skip = Whole(query["skip"]) ?? 0,
    };

    private static int? Whole(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private static async Task GuardAsync(HttpContext context, Func<HttpContext, Task> answer)
    {
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.CacheControl = "no-store";
        try
        {
            await answer(context);
        }
        catch (Exception error) when (error is InputException or StoreException or NewerFormatException)
        {
            context.Response.StatusCode = error is InputException ? StatusCodes.Status404NotFound : StatusCodes.Status503ServiceUnavailable;
            await SendPageAsync(context, ErrorPage.Render(error));
        }
    }

    private static Task SendPageAsync(HttpContext context, string page)
    {
        context.Response.ContentType = "text/html; charset=utf-8";
        return context.Response.WriteAsync(page, context.RequestAborted);
    }

    private static void Attach(HttpResponse response, string file, string type) =>
        (response.ContentType, response.Headers.ContentDisposition) = (type, $"attachment; filename={file}");

    private Task<CampaignView> ViewAsync(IQueryCollection query, string field = "name") => campaigns.ViewAsync(query[field].ToString());

    /// <summary>Null if the manager does not answer: the page then shows what the store has.</summary>
    private async Task<LiveView?> WatchAsync(CampaignView campaign)
    {
        Task<byte[]?> watching =
            campaign.State == CampaignState.Running ? grains.Campaign(campaign.Name).Watch() : Task.FromResult<byte[]?>(null);
        await ((Task)watching).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return watching is { IsCompletedSuccessfully: true, Result: { } bytes } ? LiveViewFormat.FromBytes(bytes) : null;
    }

    private async Task SendModelAsync(HttpContext context)
    {
        CampaignView campaign = await ViewAsync(context.Request.Query);
        byte[] model = await models.ModelAsync(campaign, campaign.Find(context.Request.Query["id"].ToString()));
        Attach(context.Response, "model.json", "application/json");
        await context.Response.Body.WriteAsync(model, context.RequestAborted);
    }

    private async Task SendLeaderboardAsync(HttpContext context)
    {
        (CampaignView campaign, PageRequest request) = (await ViewAsync(context.Request.Query), Request(context.Request.Query));
        Leaderboard board = new(campaign.Design.Schedule, campaign.Rank().ElementAtOrDefault((request.Problem ?? 1) - 1)
            ?? throw new InputException($"'{campaign.Name}' has no problem {request.Problem}."));
        IEnumerable<Placing> rows = LeaderboardTable.Select(board, request);
        Attach(context.Response, "leaderboard.csv", "text/csv; charset=utf-8");

        // The rows are streamed, so a large campaign needs no copy in memory.
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        await using StreamWriter text = new(context.Response.Body, new UTF8Encoding(false), 1 << 16);
        Export.Csv(text, board.Columns, rows, byteOrderMark: true);
    }
}
