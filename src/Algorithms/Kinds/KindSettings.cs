using System.Text.Json.Nodes;
using Sfls.Algorithms.Kinds;
using Sfls.Common;
using Sfls.Data.Loading;

namespace Sfls.Algorithms;

/// <summary>The checked values of a kind's keys, with defaults filled in.</summary>
public sealed class KindSettings
{
    private readonly ProblemSpec spec;
    private readonly ProblemInputs inputs;
    private readonly Key[] keys;

    internal KindSettings(ProblemSpec spec, ProblemInputs inputs, Key[] keys) => (this.spec, this.inputs, this.keys) = (spec, inputs, keys);

    /// <summary>What the user should know of how the tables were read.</summary>
    internal List<string> Notes { get; } = [];

    /// <summary>The value of a <see cref="KindKey.Number"/>.</summary>
    public double Number(string key) => Json.Number(Value(key, KeyType.Number));

    /// <summary>The value of a <see cref="KindKey.Text"/>.</summary>
    public string Text(string key) => Json.Text(Value(key, KeyType.Text))!;

    /// <summary>The items of a <see cref="KindKey.List"/>.</summary>
    public IReadOnlyList<string> Texts(string key) => [.. Value(key, KeyType.TextList).AsArray().Select(item => Json.Text(item)!)];

    /// <summary>The items of a <see cref="KindKey.List"/>, as numbers.</summary>
    /// <exception cref="InputException">One is not a number.</exception>
    public IReadOnlyList<double> Numbers(string key) =>
        [.. Texts(key).Select(item => Json.Number(Section.Value(item, new(key, KeyType.Number, ""), $"problem.{key}")))];

    /// <summary>The rows of a <see cref="KindKey.Table"/>. They are read once for all the trials in a process.</summary>
    /// <exception cref="InputException">The file is not a table.</exception>
    public InputTable Table(string key)
    {
        ColumnTable table =
            inputs.Shared(spec, [Find(key, KeyType.File)], () => new ColumnTable(inputs.File(spec, key)!), read => read.Bytes);
        Notes.AddRange(table.Notes);
        return new(table);
    }

    private JsonNode Value(string key, KeyType type) => spec.Settings[Find(key, type).Name]!;

    private Key Find(string key, KeyType type) => Array.Find(keys, known => known.Name == key && known.Type == type)
        ?? throw new ArgumentException($"The kind '{spec.Kind}' has no key '{key}' of this type.", nameof(key));
}
