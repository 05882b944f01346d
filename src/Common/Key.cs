using System.Text.Json.Nodes;

namespace Sfls.Common;

internal enum KeyType
{
    Number,
    Integer,

    /// <summary>Any scalar. A number stays a number.</summary>
    Text,

    /// <summary>One of <see cref="Key.Choices"/>.</summary>
    Choice,
    Flag,

    /// <summary>The path of a data file. Its content, not its name, identifies the problem.</summary>
    File,

    /// <summary>A list of scalars, or one scalar. Resolves to a list of strings.</summary>
    TextList,

    /// <summary>One number, or a map from name to number.</summary>
    NumberOrMap,

    /// <summary>A map from name to a map from name to number.</summary>
    NumberTable,

    /// <summary>An integer, one of the key's choices, or the path of a file.</summary>
    CountOrFile,
}

/// <summary>One setting: its meaning, default and range, kept together for validation, flags and the schema.</summary>
internal sealed record Key(string Name, KeyType Type, string Help)
{
    public JsonNode? Default { get; init; }

    public bool Required { get; init; }

    /// <summary>
    /// Whether the key came after its section's first release. At its default it is then no part of a trial's id, so that ids
    /// stay as they were. Its default must keep the behaviour from before it.
    /// </summary>
    public bool AddedLater { get; init; }

    /// <summary>Whether a list's items may have commas in them, so that each needs a flag of its own.</summary>
    public bool ItemsHaveCommas { get; init; }

    public string[] Choices { get; init; } = [];

    public double Min { get; init; } = double.NegativeInfinity;

    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Whether <see cref="Min"/> itself is refused.</summary>
    public bool ExcludesMin { get; init; }

    /// <summary>Whether <see cref="Max"/> itself is refused.</summary>
    public bool ExcludesMax { get; init; }

    /// <summary>Whole numbers up to this are exact as JSON numbers.</summary>
    public const double LargestCount = 1e15;

    public static Key Positive(string name, string help, double? byDefault = null) =>
        new(name, KeyType.Number, help) { Default = byDefault, Min = 0, ExcludesMin = true };

    public static Key Count(string name, string help, double min, double max, double? byDefault = null) =>
        new(name, KeyType.Integer, help) { Default = byDefault, Min = min, Max = max };

    /// <summary>A choice whose default is its first option.</summary>
    public static Key Choice(string name, string help, params string[] choices) =>
        new(name, KeyType.Choice, help) { Default = choices[0], Choices = choices };

    /// <summary>A choice whose default is worked out elsewhere.</summary>
    public static Key Option(string name, string help, params string[] choices) => new(name, KeyType.Choice, help) { Choices = choices };

    /// <summary>The file that a resolved value names, if it names one.</summary>
    public string? FileIn(JsonNode? value) => Type switch
    {
        KeyType.File => Json.Text(value),
        KeyType.CountOrFile when Json.TryNumber(value) is null && !Choices.Contains(Json.Text(value)) => Json.Text(value),
        _ => null,
    };
}
