using System.Text;
using System.Text.Json;
using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Reading;

namespace Sfls.Data.Sources;

/// <summary>JSON Lines: an object on each line. The columns are all the keys, in the order in which they first turn up.</summary>
internal sealed class JsonLinesSource : TableSource
{
    private readonly DataFile file;
    private readonly Dictionary<string, int> places = [];
    private readonly List<ColumnType> types = [];
    private readonly List<long> lastLines = [];
    private char[] characters = [];

    public JsonLinesSource(DataFile file, TableRequest request)
    {
        this.file = file;
        foreach ((long line, ReadOnlyMemory<byte> text) in TextBlocks.Lines(file))
        {
            Parse(line, text.Span, row: null);
        }

        Layout = ColumnNames.Layout(file, [.. places.OrderBy(place => place.Value).Select(place => place.Key)], [.. types], request.Notes);
    }

    public override TableLayout Layout { get; }

    public override IEnumerable<CellReader> Rows()
    {
        var row = new CellBuffer(file, isText: true, types.Count);
        foreach ((long line, ReadOnlyMemory<byte> text) in TextBlocks.Lines(file))
        {
            row.Begin(line);
            if (Parse(line, text.Span, row))
            {
                yield return row;
            }
        }
    }

    /// <summary>Fills the row or, with none, learns the line's keys. False for a blank line.</summary>
    private bool Parse(long line, ReadOnlySpan<byte> text, CellBuffer? row)
    {
        if (text.Trim(" \t"u8).IsEmpty)
        {
            return false;
        }

        if (characters.Length < text.Length)
        {
            characters = new char[2 * text.Length];
        }

        try
        {
            var json = new Utf8JsonReader(text.IndexOf("NaN"u8) < 0 ? text : WithoutNaN(text), new() { MaxDepth = 1000 });
            if (!json.Read() || json.TokenType != JsonTokenType.StartObject)
            {
                throw file.Error(line, "this is JSON, but not JSON Lines, which has one object on each line. "
                    + "pandas writes that with to_json(orient='records', lines=True).");
            }

            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                int column = Place(characters.AsSpan(0, json.CopyString(characters)), line, learns: row is null);
                json.Read();
                if (json.TokenType is JsonTokenType.StartObject or JsonTokenType.StartArray)
                {
                    types[column] = ColumnType.Nested;
                    json.Skip();
                }
                else if (row is not null && json.TokenType != JsonTokenType.Null && types[column] != ColumnType.Nested)
                {
                    row.Set(column, characters.AsSpan(0, json.TokenType == JsonTokenType.String
                        ? json.CopyString(characters)
                        : Encoding.UTF8.GetChars(json.ValueSpan, characters)));
                }
            }

            // Anything after the object is thrown here.
            return !json.Read();
        }
        catch (Exception e) when (e is JsonException or InvalidOperationException)
        {
            string place = e is JsonException { BytePositionInLine: { } at } ? $" at character {at + 1}" : "";
            throw file.Error(line, $"the line is not valid JSON{place}. JSON Lines has one whole object on each line.");
        }
    }

    /// <summary>Python writes a missing number as NaN, which JSON lacks.</summary>
    private static byte[] WithoutNaN(ReadOnlySpan<byte> text)
    {
        List<byte> mended = new(text.Length + 16);
        bool inString = false;
        for (int at = 0, length; at < text.Length; at += length)
        {
            bool isNaN = !inString && text[at..].StartsWith("NaN"u8);
            length = isNaN ? 3 : text[at..] is [(byte)'\\', _, ..] ? 2 : 1;
            inString ^= text[at] == '"';
            mended.AddRange(isNaN ? "null"u8 : text.Slice(at, length));
        }

        return [.. mended];
    }

    private int Place(ReadOnlySpan<char> key, long line, bool learns)
    {
        if (!places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(key, out int column))
        {
            if (!learns || places.Count == DataLimits.Columns)
            {
                throw file.Error(line, learns ? DataLimits.TooManyColumns : "the file changed while it was being read.");
            }

            places[key.ToString()] = column = places.Count;
            types.Add(ColumnType.Unknown);
            lastLines.Add(0);
        }

        if (learns)
        {
            lastLines[column] = lastLines[column] != line ? line : throw file.Error(line, $"the key {Wording.Quote(key)} is repeated.");
        }

        return column;
    }
}
