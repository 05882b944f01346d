using System.Text.Json.Nodes;
using Sfls.Algorithms.Kinds;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms;

/// <summary>A family of problems that experiment files can name under <c>kind</c>.</summary>
public sealed class ProblemKind
{
    /// <summary>Describes a kind whose settings are numbers.</summary>
    /// <param name="name">The value of <c>kind</c>.</param>
    /// <param name="defaults">The kind's keys, each with its default.</param>
    /// <param name="create">Makes the problem from its settings. It may throw <see cref="InputException"/>.</param>
    public ProblemKind(string name, IReadOnlyDictionary<string, double> defaults, Func<IReadOnlyDictionary<string, double>, Problem> create)
        : this(
            name,
            [.. defaults.OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .Select(entry => new Key(entry.Key, KeyType.Number, $"A setting of {name}.") { Default = entry.Value })],
            (spec, _) => create(defaults.Keys.ToDictionary(key => key, key => Json.Number(spec.Settings[key]))))
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        if (defaults.ContainsKey("kind") || defaults.ContainsKey(ProblemSpec.HashesKey))
        {
            throw new ArgumentException($"'kind' and '{ProblemSpec.HashesKey}' are reserved keys.", nameof(defaults));
        }
    }

    /// <summary>Describes a kind whose settings may also be text, lists and tables.</summary>
    /// <param name="name">The value of <c>kind</c>.</param>
    /// <param name="keys">The kind's keys.</param>
    /// <param name="create">Makes the problem from its settings. It may throw <see cref="InputException"/>.</param>
    public ProblemKind(string name, IReadOnlyList<KindKey> keys, Func<KindSettings, Problem> create)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Key[] own = [.. keys.Select(key => key.Key)];
        string[] reserved = ["kind", ProblemSpec.HashesKey, DataKeys.ReadingVersion, DataKeys.ReadingDeparts, Fold.Key];
        if (own.Select(key => key.Name).Concat(reserved).CountBy(key => key).FirstOrDefault(key => key.Value > 1).Key is { } taken)
        {
            throw new ArgumentException($"The key '{taken}' is given twice, or is reserved.", nameof(keys));
        }
        (Name, Keys) = (name, own);
        Build = (spec, inputs) =>
        {
            KindSettings settings = new(spec, inputs, own);
            Problem problem = create(settings);
            problem.InputNotes = [.. settings.Notes.Distinct()];
            return problem;
        };
    }

    internal ProblemKind(string name, Key[] keys, Func<ProblemSpec, ProblemInputs, Problem> build) =>
        (Name, Keys, Build) = (name, keys, build);

    /// <summary>The value of <c>kind</c>.</summary>
    public string Name { get; }

    /// <summary>Part of every trial's identity. Raise it when the problem's code changes, so that old trials are not reused.</summary>
    public int Version { get; init; } = 1;

    /// <summary>
    /// The keys that were added after trials of this kind had been stored. While such a key is at its default, which must keep
    /// the earlier behaviour, it is no part of a trial's identity, so new campaigns still reuse those trials.
    /// </summary>
    public IReadOnlyList<string> AddedKeys
    {
        get => [.. Keys.Where(key => key.AddedLater).Select(key => key.Name)];
        init => Keys = value.Except(Keys.Select(key => key.Name)).FirstOrDefault() is { } unknown
            ? throw new ArgumentException($"'{unknown}' is not a key of {Name}.", nameof(AddedKeys))
            : Array.ConvertAll(Keys, key => key with { AddedLater = value.Contains(key.Name) });
    }

    /// <summary>The kind's keys, less <c>kind</c> itself.</summary>
    internal Key[] Keys { get; private init; }

    internal Func<ProblemSpec, ProblemInputs, Problem> Build { get; }

    /// <summary>Makes the model of an answer, where the kind trains a classifier.</summary>
    internal Func<ClassifierParts, Classifier>? Classifier { get; init; }

    /// <summary>Works out what the kind has to add to a result, where it has anything.</summary>
    internal Func<ProblemSpec, RunResult, Findings?>? Findings { get; init; }

    /// <summary>Draws an answer from the problem's stored settings, where the kind can.</summary>
    internal Func<JsonObject, double[], Plot?>? Plot { get; init; }

    /// <param name="given">The settings.</param>
    /// <param name="pin">Pins the file of a key, from its name.</param>
    /// <param name="hashes">Stored hashes. A key that has one names a file, even if that name has become a choice since.</param>
    internal ProblemSpec Resolve(JsonObject given, Func<string, string, FileRef> pin, JsonObject? hashes = null)
    {
        JsonObject settings = Section.Resolve(given, [Key.Choice("kind", "The kind of problem.", Name), .. Keys], "problem");
        return new(this, settings, [..
            from key in Keys
            let value = settings[key.Name]
            where key.FileIn(value) is not null || (key.Type == KeyType.CountOrFile && value is not null && hashes?[key.Name] is not null)
            select pin(key.Name, Json.Text(value)!)]);
    }
}
