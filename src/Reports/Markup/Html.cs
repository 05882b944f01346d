using System.Net;
using System.Runtime.CompilerServices;
using System.Text;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Markup;

/// <summary>Markup. It is made from interpolated strings whose holes are escaped, so users' text cannot become tags.</summary>
internal readonly record struct Html(string Markup)
{
    public static readonly Html None = new("");

    public static Html Of(Holes template) => new(template.Markup.ToString());

    public static Html Join(params IEnumerable<Html> parts) => new(string.Concat(parts.Select(part => part.Markup)));

    [InterpolatedStringHandler]
    internal readonly struct Holes(int literalLength, int formattedCount)
    {
        /// <summary>An error message or a label can be of any length, and a page must not be.</summary>
        private const int LongestText = 2000;

        public StringBuilder Markup { get; } = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string markup) => Markup.Append(markup);

        public void AppendFormatted(Html html) => Markup.Append(html.Markup);

        public void AppendFormatted(IEnumerable<Html> parts) => AppendFormatted(Join(parts));

        public void AppendFormatted(string? text) =>
            Markup.Append(WebUtility.HtmlEncode(text?.Length > LongestText ? text[..LongestText] + "…" : text));

        public void AppendFormatted(double? number) => Markup.Append(Cell.Show(Cell.Of(number)));
    }
}
