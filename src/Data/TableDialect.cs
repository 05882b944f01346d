namespace Sfls.Data;

/// <summary>What a file's numbers show of its decimal mark.</summary>
[Flags]
internal enum DecimalMark
{
    Unknown = 0,
    Point = 1,
    Comma = 2,
    Both = Point | Comma,
}

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>What the user has said about how a table is written. Whatever is null is told from the file.</summary>
internal sealed record TableDialect(char? Delimiter = null, DecimalMark? Decimal = null, bool? Header = null)
{
    private const string Delimiters = ",;\t| ";

    public static readonly string[] DelimiterNames = ["comma", "semicolon", "tab", "bar", "space"];

    public static readonly string[] DateOrderNames = ["day-first", "month-first"];

    /// <summary>How a date such as 01/02/2024 is meant.</summary>
    public DateOrder? Dates { get; init; }

    /// <summary>The sheet of a workbook, by name or by position from 1.</summary>
    public string? Sheet { get; init; }

    public static DateOrder? DateOrderCalled(string? name) => name is null ? null : (DateOrder)Array.IndexOf(DateOrderNames, name);

    public static char? DelimiterCalled(string? name) => name is null ? null : Delimiters[Array.IndexOf(DelimiterNames, name)];

    public static string NameOf(char delimiter) => DelimiterNames[Delimiters.IndexOf(delimiter)];
}
