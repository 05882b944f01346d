using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Common;

namespace Sfls.Commands.Shared;

/// <summary>A flag for each of a section's keys, so that whatever a file can say, a command line can.</summary>
internal sealed class KeyFlags
{
    private readonly List<(Key Key, Option Option)> flags = [];

    /// <summary>Adds the flags to a command. A key whose name the command has already becomes --SECTION.KEY.</summary>
    public KeyFlags(Command command, string section, IEnumerable<Key> keys)
    {
        foreach (Key key in keys)
        {
            string name = $"--{key.Name.Replace('_', '-')}";
            name = name == "--help" || command.Options.Any(option => option.Name == name) ? $"--{section}.{name[2..]}" : name;
            Option option = key.Type switch
            {
                KeyType.Flag => new Option<bool>(name),
                KeyType.TextList => new Option<string[]>(name),
                _ => new Option<string>(name),
            };
            option.Description = key.Default is null ? key.Help : $"{key.Help} Default: {Json.Text(key.Default)}.";
            option.HelpName = Placeholder(key);
            command.Options.Add(option);
            flags.Add((key, option));
        }
    }

    /// <summary>
    /// The settings given, each checked against its own key, or against <paramref name="keys"/> where kinds share the flags.
    /// </summary>
    public JsonObject Read(ParseResult parsed, IReadOnlyList<Key>? keys = null)
    {
        JsonObject resolved = [];
        foreach ((string name, JsonNode? value) in Given(parsed))
        {
            (Key own, Option option) = flags.Find(flag => flag.Key.Name == name);
            Key key = keys is null ? own : keys.FirstOrDefault(key => key.Name == name)
                ?? throw new InputException($"{option.Name}: this kind of problem has no such setting.");
            resolved[name] = Section.Value(value!, key, option.Name);
        }

        return resolved;
    }

    private JsonObject Given(ParseResult parsed)
    {
        JsonObject given = [];
        foreach ((Key key, Option option) in flags)
        {
            if (parsed.GetResult(option) is { Implicit: false })
            {
                given[key.Name] = option switch
                {
                    Option<bool> flag => parsed.GetValue(flag),
                    Option<string[]> list => new JsonArray([.. parsed.GetValue(list)!
                        .SelectMany(items => key.ItemsHaveCommas ? [items] : items.Split(',')).Select(item => (JsonNode)item)]),
                    _ => Value(key, option.Name, parsed.GetValue((Option<string>)option)!),
                };
            }
        }

        return given;
    }

    private static string Placeholder(Key key) => key.Type switch
    {
        KeyType.Choice => string.Join('|', key.Choices),
        KeyType.Flag => "true|false",
        KeyType.File => "file",
        KeyType.Text => "text",
        KeyType.TextList => key.ItemsHaveCommas ? "text" : "a,b",
        KeyType.CountOrFile => string.Join('|', ["n", .. key.Choices, "file"]),
        KeyType.NumberOrMap => "n|a=n,b=n",
        KeyType.NumberTable => "json",
        _ => "n",
    };

    private static JsonNode Value(Key key, string flag, string text)
    {
        if (key.Type is not (KeyType.NumberOrMap or KeyType.NumberTable))
        {
            return text;
        }

        if (text.StartsWith('{'))
        {
            try
            {
                return JsonNode.Parse(text, documentOptions: new() { AllowDuplicateProperties = false })!;
            }
            catch (JsonException)
            {
                throw new InputException($"{flag}: '{text}' is not valid JSON.");
            }
        }

        return text.Contains('=') ? Pairs(flag, text) : text;
    }

    private static JsonObject Pairs(string flag, string text)
    {
        JsonObject map = [];
        foreach (string pair in text.Split(','))
        {
            // The last sign, since a label may have one of its own.
            int equals = pair.LastIndexOf('=');
            if (equals <= 0 || !map.TryAdd(pair[..equals].Trim(), pair[(equals + 1)..]))
            {
                throw new InputException($"{flag}: expected NAME=NUMBER pairs with no name twice, but found '{pair}'.");
            }
        }

        return map;
    }
}
