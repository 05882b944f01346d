using System.Text.Json.Nodes;
using Sfls.Common;

namespace Sfls.Algorithms;

/// <summary>One setting of a <see cref="ProblemKind"/>. It becomes a key of experiment files, a flag, and an axis of grids.</summary>
public sealed class KindKey
{
    private KindKey(string name, KeyType type, string help, JsonNode? byDefault)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Key = new(name, type, help) { Default = byDefault, Required = byDefault is null };
    }

    internal Key Key { get; }

    /// <summary>A number. With no default, it is required.</summary>
    public static KindKey Number(string name, string help, double? byDefault = null) => new(name, KeyType.Number, help, byDefault);

    /// <summary>Text. With no default, it is required.</summary>
    public static KindKey Text(string name, string help, string? byDefault = null) => new(name, KeyType.Text, help, byDefault);

    /// <summary>A list of texts or numbers, which is empty by default.</summary>
    public static KindKey List(string name, string help) => new(name, KeyType.TextList, help, new JsonArray());

    /// <summary>A table in any format that Sfls reads, which is required. Sweeps upload it, and name it by its content.</summary>
    public static KindKey Table(string name, string help) => new(name, KeyType.File, help, byDefault: null);
}
