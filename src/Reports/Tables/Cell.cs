using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Common;

namespace Sfls.Reports.Tables;

/// <summary>The values in tables: a finite double, a bool, a string, or null where there is none.</summary>
internal static class Cell
{
    public static object? Of(double? number) => number is { } value && double.IsFinite(value) ? value + 0.0 : null;

    public static object? Of(JsonNode? node) => node?.GetValueKind() switch
    {
        JsonValueKind.Number => Json.Number(node),
        JsonValueKind.True or JsonValueKind.False => Json.Flag(node),
        _ => Json.Text(node),
    };

    /// <summary>For people.</summary>
    public static string Show(object? cell) => cell is double number ? Text.Number(number) : Exact(cell);

    /// <summary>For programs: a number reads back to the same bits.</summary>
    public static string Exact(object? cell) => cell switch
    {
        double number => number.ToString("R", CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        _ => cell as string ?? "",
    };

    /// <summary>A stable sort that leaves empty cells last in either direction.</summary>
    public static IEnumerable<T> Sort<T>(IEnumerable<T> rows, Func<T, object?> cell, bool descending)
    {
        var order = Comparer<object?>.Create((a, b) => a is null || b is null
            ? (a is null).CompareTo(b is null)
            : (descending ? -1 : 1) * (a is double x && b is double y ? x.CompareTo(y) : Compare(a, b)));
        return rows.OrderBy(cell, order);
    }

    private static int Compare(object a, object b) =>
        a is double || b is double ? (b is double).CompareTo(a is double) : string.CompareOrdinal(Exact(a), Exact(b));
}

/// <summary>A named column of a table.</summary>
internal sealed record Column<TRow>(string Name, Func<TRow, object?> Value);
