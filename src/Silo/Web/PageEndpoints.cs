using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Sfls.Algorithms;
using Sfls.Algorithms.State;
using Sfls.Grains.Storage;
using Sfls.Reports.Pages;
using Sfls.Storage.Campaigns;
using Sfls.Storage.Records;
using Sfls.Sweeps.Campaigns;

namespace Sfls.Silo.Web;

/// <summary>The live pages' addresses. They only read, and the web host's guard stands in front of them.</summary>
internal static class PageEndpoints
{
    public static void Map(IEndpointRouteBuilder endpoints, CampaignReader reader)
    {
        void Page(string path, Func<IQueryCollection, Task<string>> render) =>
            endpoints.MapGet(PageRequest.Root + path, context => RespondAsync(context, render));

        Page("", _ => CampaignListPage.RenderAsync(reader));
        Page("/view", async query =>
        {
            CampaignView campaign = await reader.ViewAsync(query["name"].ToString());
            PageRequest request = new(campaign.Name, Live: true)
            {
                Problem = Whole(query["problem"]),
                Sort = query["sort"],
                Descending = query["desc"] == "true",
                Skip = Whole(query["skip"]) ?? 0,
            };
            return await new CampaignPage(campaign, reader.ResultAsync, request).RenderAsync();
        });
        Page("/trial", async query =>
        {
            CampaignView campaign = await reader.ViewAsync(query["name"].ToString());
            return await TrialSection.RenderPageAsync(campaign, campaign.Find(query["id"].ToString()), reader.ResultAsync, live: true);
        });
    }

    private static int? Whole(string? text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private static async Task RespondAsync(HttpContext context, Func<IQueryCollection, Task<string>> render)
    {
        string page;
        try
        {
            page = await render(context.Request.Query);
        }
        catch (Exception error) when (error is InputException or StoreException or NewerFormatException or DamagedRecordException)
        {
            bool missing = error is InputException;
            context.Response.StatusCode = missing ? StatusCodes.Status404NotFound : StatusCodes.Status503ServiceUnavailable;
            page = ErrorPage.Render(error);
        }

        context.Response.ContentType = "text/html; charset=utf-8";
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.CacheControl = "no-store";
        await context.Response.WriteAsync(page, context.RequestAborted);
    }
}
