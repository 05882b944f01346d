using System.Text;
using Sfls.Algorithms;
using Sfls.Common;
using Sfls.Reports.Campaigns;
using Sfls.Reports.Markup;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Pages;

/// <summary>A leaderboard of bounded size. A live one is sorted and paged by links; a report's is sorted by its script.</summary>
internal static class LeaderboardTable
{
    private const int RowsShown = 100;

    /// <summary>The rows that a request asks for, in its order.</summary>
    /// <exception cref="InputException">Its filter cannot be read.</exception>
    public static IEnumerable<Placing> Select(Leaderboard board, PageRequest request)
    {
        Func<Placing, bool>[] tests = Array.ConvertAll(
            (request.Filter ?? "").Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries), text =>
                Test(board, text));
        IEnumerable<Placing> kept = board.Placings.Where(placing => Array.TrueForAll(tests, test => test(placing)));
        return request is { Sort: null, Descending: false } ? kept : Cell.Sort(kept, SortColumn(board, request).Value, request.Descending);
    }

    public static Html Draw(Leaderboard board, PageRequest request)
    {
        Placing[] chosen;
        Html fault = Html.None;
        try
        {
            chosen = [.. Select(board, request)];
        }
        catch (InputException unreadable)
        {
            (chosen, fault) = ([], HtmlTables.Warning(unreadable.Message.Replace("--where", "Filter", StringComparison.Ordinal)));
        }

        Column<Placing> sort = SortColumn(board, request);
        int all = chosen.Length, skip = Math.Clamp(request.Skip, 0, Math.Max(0, all - 1));
        Placing[] rows = [.. chosen.Skip(skip).Take(RowsShown)];
        Column<Placing>[] columns =
            [.. board.Columns.Select(column =>
                column.Name == "trial" ? column with { Value = row => request.TrialLink(row.Row.Id) } : column)];

        bool Reverses(string name) => name == sort.Name && !request.Descending;

        (Html, Html) Header(string name) => (
            name == sort.Name ? Html.Of($" aria-sort=\"{(request.Descending ? "descending" : "ascending")}\"") : Html.None,
            request.Live
                ? PageRequest.Link((request with { Sort = name, Descending = Reverses(name), Skip = 0 }).Url + "#board", name)
                : Html.Of($"<button>{name}</button>"));

        Html Turn(string text, int to) =>
            request.Live && to < all && to != skip ? PageRequest.Link((request with { Skip = to }).Url + "#board", text) : Html.None;

        Html paging = all <= RowsShown ? Html.None : Html.Of($"""
            <nav class="faint"><span>Rows {skip + 1} to {skip + rows.Length} of {all}.
            {(request.Live ? "" : "'sfls results NAME --csv' exports them all.")}</span>
            {Turn("Previous", Math.Max(0, skip - RowsShown))}{Turn("Next", skip + RowsShown)}</nav>
            """);
        return Html.Of($"""
            <div class="board"><div class="tools">
            <input type="search" name="filter" value="{request.Filter}" aria-label="Filter"
             placeholder="Filter, such as rank&lt;=10, objective&lt;1">
            {(request.Live ? PageRequest.Link(request.At("leaderboard.csv"), "Download CSV") : Embed(board, rows))}</div>
            {HtmlTables.Draw(columns, rows, Header, row => row.Note == Leaderboard.WinnerNote)}
            {fault}{(all == 0 && fault == Html.None ? HtmlTables.Remark("No row meets the filter.") : paging)}</div>
            """);
    }

    private static Html Embed(Leaderboard board, Placing[] rows)
    {
        using StringWriter text = new();
        Export.Csv(text, board.Columns, rows, byteOrderMark: true);
        return PageRequest.Download("leaderboard.csv", Encoding.UTF8.GetBytes(text.ToString()), "Download CSV");
    }

    private static Column<Placing> SortColumn(Leaderboard board, PageRequest request) =>
        board.Columns.FirstOrDefault(column => column.Name == request.Sort) ?? board.Columns[0];

    private static Func<Placing, bool> Test(Leaderboard board, string condition)
    {
        if (!condition.AsSpan().ContainsAny("=<>~"))
        {
            return placing =>
                board.Columns.Any(column => Cell.Show(column.Value(placing)).Contains(condition, StringComparison.OrdinalIgnoreCase));
        }

        RowFilter filter = RowFilter.Parse(condition);
        return filter.Bind(
            board.Columns.FirstOrDefault(column => column.Name == filter.Column) ?? throw new InputException(
                $"Filter: there is no column '{filter.Column}'. "
                    + $"{Text.Suggest(filter.Column, board.Columns.Select(column => column.Name))}"),
            board.Placings);
    }
}
