using Sfls.Reports.Campaigns;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Pages;

/// <summary>A leaderboard of bounded size. A live one is sorted and paged by links; a report's is sorted by its script.</summary>
internal static class LeaderboardTable
{
    private const int RowsShown = 100;

    public static Html Draw(Leaderboard board, PageRequest request)
    {
        var sort = board.Columns.FirstOrDefault(column => column.Name == request.Sort) ?? board.Columns[0];
        int all = board.Placings.Count, skip = Math.Clamp(request.Skip, 0, all - 1);
        Placing[] rows = [.. Cell.Sort(board.Placings, sort.Value, request.Descending).Skip(skip).Take(RowsShown)];
        Column<Placing>[] columns =
            [.. board.Columns.Select(column =>
                column.Name == "trial" ? column with { Value = row => request.TrialLink(row.Row.Id) } : column)];

        (Html, Html) Header(string name) => (
            name == sort.Name ? Html.Of($" aria-sort=\"{(request.Descending ? "descending" : "ascending")}\"") : Html.None,
            request.Live
                ? PageRequest.Link((request with
                {
                    Sort = name,
                    Descending = name == sort.Name
                    && !request.Descending,
                    Skip = 0
                }).Url + "#board", name)
                : Html.Of($"<button>{name}</button>"));

        Html Turn(string text, int to) =>
            request.Live && to < all && to != skip ? PageRequest.Link((request with { Skip = to }).Url + "#board", text) : Html.None;

        Html paging = all <= RowsShown ? Html.None : Html.Of($"""
            <nav class="faint"><span>Rows {skip + 1} to {skip + rows.Length} of {all}.
            {(request.Live ? "" : "'sfls results NAME --csv' exports them all.")}</span>
            {Turn("Previous", Math.Max(0, skip - RowsShown))}{Turn("Next", skip + RowsShown)}</nav>
            """);
        return Html.Join(HtmlTables.Draw(columns, rows, Header, row => row.Note == Leaderboard.WinnerNote), paging);
    }
}
