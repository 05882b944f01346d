using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;
using Sfls.Silo.Web;

namespace Sfls.Silo.Security;

/// <summary>Decides who may see a silo's pages: holders of the token or, where there is none, this machine.</summary>
internal sealed class DashboardGuard(string? token)
{
    private const string Cookie = "sfls", Bearer = "Bearer ";

    // The cookie is derived from the token, so a browser never stores the token itself.
    private readonly string pass = Convert.ToHexString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(token ?? ""), "dashboard cookie"u8));

    public Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;
        context.Response.Headers.XFrameOptions = "DENY";
        context.Response.Headers["Referrer-Policy"] = "no-referrer";
        if (request.Path == WebHost.HealthPath)
        {
            return next(context);
        }

        if (token is null)
        {
            // A page on another site can point its own name at 127.0.0.1, but it cannot change the Host header.
            return NamesThisMachine(request.Host.Host)
                ? next(context)
                : RefuseAsync(context, StatusCodes.Status403Forbidden, "Without a token, these pages are served only as localhost.");
        }

        if (Matches(request.Query["token"], token))
        {
            context.Response.Cookies.Append(
                Cookie, pass, new() { HttpOnly = true, SameSite = SameSiteMode.Lax, Secure = request.IsHttps });
            QueryString rest =
                QueryString.Create(request.Query.Where(pair => !pair.Key.Equals("token", StringComparison.OrdinalIgnoreCase)));
            context.Response.Redirect($"/{request.Path.ToUriComponent().TrimStart('/')}{rest}");
            return Task.CompletedTask;
        }

        return Matches(request.Cookies[Cookie], pass) || Matches(request.Headers.Authorization, Bearer + token)
            ? next(context)
            : RefuseAsync(context, StatusCodes.Status401Unauthorized,
                $"Add ?token= and the silo's {NetworkSettings.TokenVariable} to the address.");
    }

    private static bool NamesThisMachine(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));

    private static bool Matches(string? given, string secret) => given is not null
        && CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(given)), SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    private static Task RefuseAsync(HttpContext context, int status, string reason)
    {
        (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain");
        return context.Response.WriteAsync(reason);
    }
}
