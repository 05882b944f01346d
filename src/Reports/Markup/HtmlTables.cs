using Sfls.Reports.Tables;

namespace Sfls.Reports.Markup;

/// <summary>Tables and fact lists. A table scrolls within its own box, so a phone never scrolls the page sideways.</summary>
internal static class HtmlTables
{
    private const int LongText = 40;

    /// <param name="columns">A column may also give <see cref="Html"/>, such as a link.</param>
    /// <param name="rows">Already bounded and sorted.</param>
    /// <param name="header">A header's attributes and content. By default, its name.</param>
    /// <param name="isWinner">Marks a row.</param>
    public static Html Draw<T>(
        IReadOnlyList<Column<T>> columns, IReadOnlyList<T> rows,
        Func<string, (Html Attributes, Html Content)>? header = null, Func<T, bool>? isWinner = null)
    {
        var headers = columns.Select(column =>
        {
            (Html attributes, Html content) = header?.Invoke(column.Name) ?? (Html.None, Html.Of($"{column.Name}"));
            return Html.Of(
                $"""<th scope="col"{Class(rows.Any(row => column.Value(row) is double), "number")}{attributes}>{content}</th>""");
        });
        var lines = rows.Select(row =>
            Html.Of($"<tr{Class(isWinner?.Invoke(row) == true, "winner")}>{columns.Select(column => DrawCell(column.Value(row)))}</tr>\n"));
        return Html.Of(
            $"""<div class="scroll" tabindex="0"><table><thead><tr>{headers}</tr></thead><tbody>{lines}</tbody></table></div>""");
    }

    public static Html Facts(params IEnumerable<(string Name, string? Value)> facts) =>
        Html.Of($"<dl>{facts.Where(fact => fact.Value is not null)
            .Select(fact => Html.Of($"<dt>{fact.Name}</dt><dd>{fact.Value}</dd>"))}</dl>");

    public static Html Remark(string text) => Html.Of($"""<p class="faint">{text}</p>""");

    public static Html Warning(string text) => Html.Of($"""<p class="advice">{text}</p>""");

    /// <summary>Says so when a table shows only some of its rows.</summary>
    public static Html Shortened(int shown, int all, string what) =>
        shown < all ? Remark($"Showing {shown:N0} of {all:N0} {what}.") : Html.None;

    private static Html Class(bool applies, string name) => applies ? Html.Of($" class=\"{name}\"") : Html.None;

    private static Html DrawCell(object? cell) => cell is Html html
        ? Html.Of($"<td>{html}</td>")
        : Html.Of(
            $"<td{Class(cell is double, "number")}{Class(cell is string { Length: > LongText }, "long")}>{Cell.Show(cell)}</td>");
}
