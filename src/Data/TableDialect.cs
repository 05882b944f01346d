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

/// <summary>What the user has said about how a table is written. Whatever is null is told from the file.</summary>
internal sealed record TableDialect(char? Delimiter = null, DecimalMark? Decimal = null, bool? Header = null)
{
    private const string Delimiters = ",;\t| ";

    public static readonly string[] DelimiterNames = ["comma", "semicolon", "tab", "bar", "space"];

    public static char? DelimiterCalled(string? name) => name is null ? null : Delimiters[Array.IndexOf(DelimiterNames, name)];

    public static string NameOf(char delimiter) => DelimiterNames[Delimiters.IndexOf(delimiter)];
}
