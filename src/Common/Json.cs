using System.Collections;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sfls.Common;

/// <summary>Reads settings trees, whichever .NET type a node was made from.</summary>
internal static class Json
{
    /// <summary>The number in a node, or in its text; null for anything else.</summary>
    public static double? TryNumber(JsonNode? node)
    {
        string? text = null;
        if (node is JsonValue value)
        {
            if (value.TryGetValue(out double number))
            {
                return number;
            }
            text = value.TryGetValue(out string? own) ? own : value.ToJsonString();
        }
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double parsed) ? parsed : null;
    }

    public static double Number(JsonNode? node) =>
        TryNumber(node) ?? throw new InputException($"expected a number, but found {Show(node)}.");

    /// <summary>A scalar as text, or null for a missing node.</summary>
    public static string? Text(JsonNode? node) => node switch
    {
        null => null,
        JsonValue value when value.TryGetValue(out string? text) => text,
        JsonValue value when value.TryGetValue(out double number) => number.ToString("R", CultureInfo.InvariantCulture),
        _ => node.ToJsonString(),
    };

    public static bool Flag(JsonNode? node) => node?.GetValueKind() == JsonValueKind.True;

    /// <summary>JSON has no infinity or NaN, so they become null.</summary>
    public static JsonNode? Finite(double? number) => number is { } value && double.IsFinite(value) ? value + 0.0 : null;

    /// <summary>A program's own value as a node. A number that is not finite becomes null.</summary>
    public static JsonNode? From(object? value) => value switch
    {
        null => null,
        string text => text,
        bool flag => flag,
        JsonNode node => node.DeepClone(),
        Enum choice => choice.ToString().ToLowerInvariant(),
        IFormattable number =>
            number.ToString(null, CultureInfo.InvariantCulture) is var text && TryNumber(text) is { } parsed ? Finite(parsed) : text,
        IEnumerable<KeyValuePair<string, object>> map =>
            new JsonObject(map.Select(pair => KeyValuePair.Create(pair.Key, From(pair.Value)))),
        IDictionary map => From(map.Keys.Cast<object>().Select(key => KeyValuePair.Create(Text(From(key))!, map[key]!))),
        IEnumerable list => new JsonArray([.. list.Cast<object>().Select(From)]),
        _ => throw new InputException($"Expected a number, a flag, text, a list or a map, but found a {value.GetType().Name}."),
    };

    /// <summary>A node as an error message should name it.</summary>
    public static string Show(JsonNode? node) => node switch
    {
        null => "nothing",
        JsonArray => "a list",
        JsonObject => "a map",
        _ => $"'{Text(node)}'",
    };

    /// <summary>A name for some content: the first 64 bits of its SHA-256, in hexadecimal.</summary>
    public static string Digest(string content) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(content)), 0, 8);
}
