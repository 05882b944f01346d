using Sfls.Reports.Markup;

namespace Sfls.Reports.Pages;

/// <summary>Which part of a campaign to draw, and whether links can lead to the rest, as they can from a live page.</summary>
internal sealed record PageRequest(string Campaign, bool Live)
{
    public const string Root = "/campaigns";

    /// <summary>The one problem to draw, counted from 1. By default, the first few.</summary>
    public int? Problem { get; init; }

    /// <summary>A leaderboard column.</summary>
    public string? Sort { get; init; }

    public bool Descending { get; init; }

    /// <summary>Conditions on the leaderboard's columns, or words to look for, separated by commas.</summary>
    public string? Filter { get; init; }

    /// <summary>The leaderboard rows to pass over.</summary>
    public int Skip { get; init; }

    public string Url => At("view");

    /// <summary>The name goes in the query, where slashes and dots mean nothing.</summary>
    public string At(string route) =>
        $"{Root}/{route}?name={Uri.EscapeDataString(Campaign)}{(Problem is null ? "" : $"&problem={Problem}")}"
        + (string.IsNullOrEmpty(Filter) ? "" : $"&filter={Uri.EscapeDataString(Filter)}")
        + (Sort is null ? "" : $"&sort={Uri.EscapeDataString(Sort)}")
        + (Descending ? "&desc=true" : "")
        + (Skip == 0 ? "" : $"&skip={Skip}");

    public static Html Link(string url, string text) => Html.Of($"<a href=\"{url}\">{text}</a>");

    /// <summary>A link that saves a file which the page itself holds.</summary>
    public static Html Download(string file, byte[] content, string text) => Html.Of(
        $"<a download=\"{file}\" href=\"data:application/octet-stream;base64,{new Html(Convert.ToBase64String(content))}\">{text}</a>");

    public string ForTrial(string route, string id) => $"{Root}/{route}?name={Uri.EscapeDataString(Campaign)}&id={id}";

    public Html TrialLink(string id) => Live ? Link(ForTrial("trial", id), id) : Html.Of($"{id}");

    public static Html Button(string url, string text, string? question = null) =>
        Html.Of($"<button data-post=\"{url}\" data-confirm=\"{question}\">{text}</button>");

    public Html SkipButton(string id) => Button(ForTrial("skip", id), "Skip", $"Drop trial {id}? 'sfls retry --trial' brings it back.");
}
