using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Sfls.Common;
using Sfls.Grains.Contracts;
using Sfls.Reports.Pages;

namespace Sfls.Silo.Web;

/// <summary>What the pages' buttons post to.</summary>
internal static class SteeringEndpoints
{
    /// <summary>A browser lets another site's page send a header of its own only if the server agrees, and this one never does.</summary>
    private const string OwnPageHeader = "X-Sfls-Page";

    public static void Map(IEndpointRouteBuilder endpoints, IGrainFactory grains)
    {
        foreach (Change change in new[] { Change.Pause, Change.Resume, Change.Cancel, Change.Skip })
        {
            endpoints.MapPost($"{PageRequest.Root}/{Text.Name(change)}", async context =>
            {
                (context.Response.StatusCode, string answer) = await SteerAsync(context.Request, change, grains);
                (context.Response.ContentType, context.Response.Headers.XContentTypeOptions) = ("text/plain; charset=utf-8", "nosniff");
                await context.Response.WriteAsync(answer);
            });
        }
    }

    private static async Task<(int Status, string Answer)> SteerAsync(HttpRequest request, Change change, IGrainFactory grains)
    {
        if (!request.Headers.ContainsKey(OwnPageHeader))
        {
            return (StatusCodes.Status403Forbidden, $"A request that changes a campaign needs the header {OwnPageHeader}.");
        }

        Task<Reply> asking = grains.Catalog().Instruct(request.Query["name"].ToString(), new(change) { Trial = request.Query["id"] });
        await ((Task)asking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return (asking.IsCompletedSuccessfully ? asking.Result : null) switch
        {
            { Refusal: { } refusal } => (StatusCodes.Status409Conflict, refusal),
            { StoreTrouble: null } reply => (StatusCodes.Status200OK, Text.Name(reply.State)),
            _ => (StatusCodes.Status503ServiceUnavailable, "That could not be confirmed just now. The silo's log has the cause."),
        };
    }
}
