using System.Text.Json.Nodes;

namespace Sfls.Common;

/// <summary>Checks a map of settings against its keys, and gives its one canonical form.</summary>
internal static class Section
{
    /// <summary>The settings in the keys' order, with defaults filled in. A null value counts as not given.</summary>
    public static JsonObject Resolve(JsonObject given, IReadOnlyList<Key> keys, string section)
    {
        foreach ((string name, _) in given)
        {
            if (!keys.Any(key => key.Name == name))
            {
                throw InputException.At($"{section}.{name}", $"unknown key. {Text.Suggest(name, keys.Select(key => key.Name))}");
            }
        }
        JsonObject resolved = [];
        foreach (Key key in keys)
        {
            if ((given[key.Name] ?? key.Default) is { } value)
            {
                resolved[key.Name] = Value(value, key, $"{section}.{key.Name}");
            }
            else if (key.Required)
            {
                throw InputException.At($"{section}.{key.Name}", $"this key is required. {key.Help}");
            }
        }
        return resolved;
    }

    /// <summary>The canonical copy of one value; <paramref name="path"/> names it in errors.</summary>
    public static JsonNode Value(JsonNode value, Key key, string path) => key.Type switch
    {
        KeyType.Number or KeyType.Integer => Number(value, key, path),
        KeyType.Text => Scalar(value, path) is var text && Json.TryNumber(value) is { } number && double.IsFinite(number)
            && Json.Text(number) == text ? number : text,
        KeyType.Choice => Choice(Scalar(value, path), key, path),
        KeyType.Flag => bool.TryParse(Scalar(value, path), out bool flag) ? flag : throw Expected("true or false", value, path),
        // A list of parts is kept as a flag would write it.
        KeyType.File => value is JsonArray { Count: > 0 } parts
            ? string.Join(',', parts.Select(part => Scalar(part, path)))
            : Scalar(value, path),
        KeyType.TextList => new JsonArray([.. Items(value).Select(item => (JsonNode)Scalar(item, path))]),
        KeyType.NumberOrMap => value is JsonObject ? NumberMap(value, key, path) : Number(value, key, path),
        KeyType.NumberTable => Map(value, path, (row, rowPath) => NumberMap(row, key, rowPath)),
        _ => Json.TryNumber(value) is null ? Scalar(value, path) : Number(value, key, path),
    };

    /// <summary>The entries that go into an id: all but those that were added later and are at their default.</summary>
    public static string Identifying(JsonObject settings, IEnumerable<Key> keys)
    {
        foreach (Key key in keys.Where(key => key is { AddedLater: true, Default: not null }))
        {
            if (JsonNode.DeepEquals(settings[key.Name], Value(key.Default!, key, key.Name)))
            {
                settings = settings.DeepClone().AsObject();
                settings.Remove(key.Name);
            }
        }
        return settings.ToJsonString();
    }

    /// <summary>A section of the entries that have a value.</summary>
    public static JsonObject Of(params ReadOnlySpan<(string Name, JsonNode? Value)> entries)
    {
        JsonObject section = [];
        foreach ((string name, JsonNode? value) in entries)
        {
            if (value is not null)
            {
                section[name] = value;
            }
        }
        return section;
    }

    private static JsonNode?[] Items(JsonNode value) => value is JsonArray list ? [.. list] : [value];

    private static string Scalar(JsonNode? value, string path) =>
        value is JsonValue && Json.Text(value)?.Trim() is { Length: > 0 } text ? text : throw Expected("one value", value, path);

    private static JsonNode Choice(string text, Key key, string path) =>
        Array.Find(key.Choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
        ?? throw InputException.At(path, $"'{text}' is not an option. {Text.Suggest(text, key.Choices)}");

    private static JsonNode Number(JsonNode? value, Key key, string path)
    {
        bool whole = key.Type is KeyType.Integer or KeyType.CountOrFile;
        if (Json.TryNumber(value) is not { } number || !double.IsFinite(number) || (whole && !double.IsInteger(number)))
        {
            throw Expected(whole ? "a whole number" : "a finite number, such as 0.5", value, path);
        }
        string? rule =
            number < key.Min || (key.ExcludesMin && number == key.Min)
                ? $"{(key.ExcludesMin ? "greater than" : "at least")} {Text.Number(key.Min)}"
            : number > key.Max || (key.ExcludesMax && number == key.Max)
                ? $"{(key.ExcludesMax ? "less than" : "at most")} {Text.Number(key.Max)}"
            : null;
        // Adding zero turns -0 into 0, which must name the same trial.
        return rule is null ? number + 0.0 : throw InputException.At(path, $"must be {rule}, but is {Text.Number(number)}.");
    }

    private static JsonObject NumberMap(JsonNode? value, Key key, string path) =>
        Map(value, path, (item, itemPath) => Number(item, key, itemPath));

    private static JsonObject Map(JsonNode? value, string path, Func<JsonNode?, string, JsonNode> resolve)
    {
        JsonObject resolved = [];
        var map = value as JsonObject ?? throw Expected("a map", value, path);
        foreach ((string name, JsonNode? item) in map.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            resolved[name] = resolve(item, $"{path}.{name}");
        }
        return resolved;
    }

    private static InputException Expected(string what, JsonNode? found, string path) =>
        InputException.At(path, $"expected {what}, but found {Json.Show(found)}.");
}
