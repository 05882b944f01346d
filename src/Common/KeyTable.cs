using System.Text.Json.Nodes;

namespace Sfls.Common;

/// <summary>A key of a section, tied to the property of <typeparamref name="T"/> that holds it.</summary>
/// <param name="Key">Its name, meaning and range.</param>
/// <param name="Get">Its value, as a double or a string, or null where it is not set.</param>
/// <param name="Set">A copy with a value that has been validated.</param>
internal sealed record Setting<T>(Key Key, Func<T, object?> Get, Func<T, JsonNode, T> Set)
{
    public static Setting<T> Number(Key key, Func<T, double?> get, Func<T, double, T> set) =>
        new(key, settings => get(settings), (settings, value) => set(settings, Json.Number(value)));

    /// <summary>A choice among the members of an enum, in lower case.</summary>
    public static Setting<T> Choice<TChoice>(string name, string help, Func<T, TChoice?> get, Func<T, TChoice, T> set)
        where TChoice : struct, Enum
    {
        TChoice[] members = Enum.GetValues<TChoice>();
        string[] names = Array.ConvertAll(members, member => member.ToString().ToLowerInvariant());
        return new(
            Key.Option(name, help, names),
            settings => get(settings) is { } member ? names.ElementAtOrDefault(Array.IndexOf(members, member)) ?? member.ToString() : null,
            (settings, value) => set(settings, Enum.Parse<TChoice>(Json.Text(value)!, ignoreCase: true)));
    }
}

/// <summary>The one list of a section's keys, from which its typed form is read and written.</summary>
internal sealed class KeyTable<T>(T empty, params Setting<T>[] settings)
{
    public T Empty => empty;

    public Setting<T>[] Settings => settings;

    public Key[] Keys { get; } = Array.ConvertAll(settings, setting => setting.Key);

    public Setting<T> this[string name] => Array.Find(settings, setting => setting.Key.Name == name)!;

    public T Read(JsonObject given, string section) => Overlay(empty, Section.Resolve(given, Keys, section));

    /// <summary>A copy of <paramref name="below"/> with some entries, which must have been validated.</summary>
    public T Overlay(T below, JsonObject valid)
    {
        foreach (Setting<T> setting in settings)
        {
            below = valid[setting.Key.Name] is { } value ? setting.Set(below, value) : below;
        }
        return below;
    }

    /// <summary>The entries that are set, in the table's order.</summary>
    public JsonObject Write(T values)
    {
        JsonObject section = [];
        foreach (Setting<T> setting in settings)
        {
            if (setting.Get(values) is { } value)
            {
                section[setting.Key.Name] = value is double number ? (JsonNode)number : (string)value;
            }
        }
        return section;
    }
}
