using System.Text;
using Microsoft.AspNetCore.Http;
using Sfls.Reports.Pages;

namespace Sfls.Silo.Web;

/// <summary>Adds a link to the campaigns to the Orleans dashboard's page, which has no setting for one.</summary>
internal static class DashboardLink
{
    private const string Link = $"""
        <a href="{PageRequest.Root}" style="position: fixed; right: 16px; bottom: 16px; z-index: 9999; padding: 8px 14px;
         border-radius: 4px; background: #0b5cad; color: #fff; font: 15px sans-serif">Sfls campaigns</a>
        """;

    public static async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Request.Path != "/")
        {
            await next(context);
            return;
        }

        // The page is wanted whole and uncompressed.
        context.Request.Headers.AcceptEncoding = context.Request.Headers.IfNoneMatch = default;
        Stream body = context.Response.Body;
        using MemoryStream page = new();
        context.Response.Body = page;
        try
        {
            await next(context);
            await context.Response.BodyWriter.FlushAsync();
        }
        finally
        {
            context.Response.Body = body;
        }

        context.Response.ContentLength = null;
        await context.Response.WriteAsync(
            Encoding.UTF8.GetString(page.ToArray()).Replace("</body>", $"{Link}</body>", StringComparison.Ordinal));
    }
}
