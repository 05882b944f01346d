using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Sfls.Reports.Tables;

/// <summary>Tables as CSV and JSON Lines. Numbers keep every bit, and a missing value is empty or null.</summary>
internal static class Export
{
    /// <summary>Some spreadsheets also split at semicolons and tabs, which would start a new cell inside unquoted text.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    public static void Csv<T>(TextWriter output, IReadOnlyList<Column<T>> columns, IEnumerable<T> rows, bool byteOrderMark = false)
    {
        output.Write($"{(byteOrderMark ? "\uFEFF" : "")}{string.Join(',', columns.Select(column => Field(column.Name)))}\n");
        Write(output, rows, row => string.Join(',', columns.Select(column => Field(column.Value(row)))));
    }

    public static void JsonLines<T>(TextWriter output, IReadOnlyList<Column<T>> columns, IEnumerable<T> rows)
    {
        ArrayBufferWriter<byte> line = new();
        using Utf8JsonWriter json = new(line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        Write(output, rows, row =>
        {
            line.ResetWrittenCount();
            json.Reset();
            json.WriteStartObject();
            foreach (Column<T> column in columns)
            {
                json.WritePropertyName(column.Name);
                WriteValue(json, column.Value(row));
            }

            json.WriteEndObject();
            json.Flush();
            return Encoding.UTF8.GetString(line.WrittenSpan);
        });
    }

    public static string Quote(string text) => text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;

    private static void Write<T>(TextWriter output, IEnumerable<T> rows, Func<T, string> line)
    {
        foreach (string[] lines in rows.Select(line).Chunk(256))
        {
            output.Write(string.Join('\n', lines) + '\n');
        }
    }

    private static void WriteValue(Utf8JsonWriter json, object? cell)
    {
        switch (cell)
        {
            case double number:
                json.WriteNumberValue(number);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            default:
                json.WriteStringValue(cell as string);
                break;
        }
    }

    private static string Field(object? cell)
    {
        if (cell is not string text)
        {
            return Cell.Exact(cell);
        }

        // An apostrophe keeps a spreadsheet from running the text as a formula.
        return Quote(text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text);
    }
}
