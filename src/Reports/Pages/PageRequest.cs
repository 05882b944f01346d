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

    /// <summary>The leaderboard rows to pass over.</summary>
    public int Skip { get; init; }

    /// <summary>The name goes in the query, where slashes and dots mean nothing.</summary>
    public string Url =>
        $"{Root}/view?name={Uri.EscapeDataString(Campaign)}{(Problem is null ? "" : $"&problem={Problem}")}"
        + (Sort is null ? "" : $"&sort={Uri.EscapeDataString(Sort)}")
        + (Descending ? "&desc=true" : "")
        + (Skip == 0 ? "" : $"&skip={Skip}");

    public static Html Link(string url, string text) => Html.Of($"<a href=\"{url}\">{text}</a>");

    public Html TrialLink(string id) =>
        Live ? Link($"{Root}/trial?name={Uri.EscapeDataString(Campaign)}&id={id}", id) : Html.Of($"{id}");
}
