using System.Security.Cryptography;
using System.Text;
using Sfls.Common;
using Sfls.Reports.Markup;

namespace Sfls.Reports.Pages;

/// <summary>The document around a page. It carries its own style and script, and its policy lets it load nothing else.</summary>
internal static class Layout
{
    private const int RefreshSeconds = 10;

    private static readonly Html Style = Resource("page.css"), Script = Resource("sort.js");

    /// <summary>The charts style their shapes by attribute.</summary>
    private static readonly string Policy =
        $"default-src 'none'; style-src '{Hash(Style)}'; style-src-attr 'unsafe-inline'; script-src '{Hash(Script)}'; "
        + "img-src data:; base-uri 'none'; form-action 'none'";

    public static string Document(string title, Html body, bool refresh = false) => Html.Of($"""
        <!doctype html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="{Policy}">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        {(refresh ? Html.Of($"<meta http-equiv=\"refresh\" content=\"{RefreshSeconds}\">") : Html.None)}
        <link rel="icon" href="data:,">
        <title>{title} · Sfls</title>
        <style>{Style}</style>
        </head>
        <body>
        {body}
        <footer>Drawn by sfls {ProgramVersion.Current.Split('+')[0]}.</footer>
        <script>{Script}</script>
        </body>
        </html>

        """).Markup;

    private static Html Resource(string name)
    {
        using StreamReader reader = new(typeof(Layout).Assembly.GetManifestResourceStream(typeof(Layout), name)!);
        // Browsers hash the text after turning every line end into a line feed.
        return new(reader.ReadToEnd().ReplaceLineEndings("\n"));
    }

    private static string Hash(Html text) => $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text.Markup)))}";
}
