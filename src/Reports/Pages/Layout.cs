using System.Security.Cryptography;
using System.Text;
using Sfls.Common;
using Sfls.Reports.Markup;

namespace Sfls.Reports.Pages;

/// <summary>The document around a page. It carries its own style and script, and its policy lets it load nothing else.</summary>
internal static class Layout
{
    private static readonly Html Style = Resource("page.css"), ReportScript = Resource("report.js"), LiveScript = Resource("live.js");

    private static readonly Html Navigation =
        Html.Of($"<nav>{PageRequest.Link(PageRequest.Root, "All campaigns")}{PageRequest.Link("/", "Orleans dashboard")}</nav>");

    /// <param name="title">The page's.</param>
    /// <param name="body">Its content.</param>
    /// <param name="live">Whether a silo serves it.</param>
    /// <param name="changing">Whether it is to keep itself up to date.</param>
    public static string Document(string title, Html body, bool live, bool changing = false) => Html.Of($"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="{Policy(live)}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <link rel="icon" href="data:,">
        <title>{title} · Sfls</title>
        <style>{Style}</style>
        </head>
        <body>
        {(live ? Navigation : Html.None)}
        <main{(live && changing ? Html.Of($" data-changing") : Html.None)}>{body}</main>
        <p id="notice" class="advice" role="status"></p>
        <footer>Drawn by sfls {ProgramVersion.Current.Split('+')[0]}.</footer>
        <script>{(live ? LiveScript : ReportScript)}</script>
        </body>
        </html>

        """).Markup;

    /// <summary>A part that keeps its place while it is empty, so that an update does not move what follows it.</summary>
    public static Html Section(params IEnumerable<Html> parts) => Html.Of($"<section>{parts}</section>");

    /// <summary>The charts style their shapes by attribute.</summary>
    private static string Policy(bool live) =>
        $"default-src 'none'; style-src '{Hash(Style)}'; style-src-attr 'unsafe-inline'; img-src data:; base-uri 'none'; "
        + (live ? $"script-src '{Hash(LiveScript)}'; connect-src 'self'; form-action 'self'" : $"script-src '{Hash(ReportScript)}'; "
        + "form-action 'none'");

    private static Html Resource(string name)
    {
        using StreamReader reader = new(typeof(Layout).Assembly.GetManifestResourceStream(typeof(Layout), name)!);
        // Browsers hash the text after turning every line end into a line feed.
        return new(reader.ReadToEnd().ReplaceLineEndings("\n"));
    }

    private static string Hash(Html text) => $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text.Markup)))}";
}
