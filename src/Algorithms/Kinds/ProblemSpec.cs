using System.Text.Json.Nodes;
using Sfls.Algorithms.Models;
using Sfls.Algorithms.Runs;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms.Kinds;

/// <summary>A data file of a problem: the key that names it, its name as the user wrote it, and its content's hash.</summary>
internal sealed class FileRef(string key, string name, Func<string> sha256)
{
    // Lazy, so that a lone solve can parse a file while its hash is still being worked out.
    private readonly Lazy<string> hash = new(sha256);

    public string Key => key;

    public string Name => name;

    public string Sha256 => hash.Value;
}

/// <summary>A problem's validated settings, with defaults filled in and its files pinned by content.</summary>
internal sealed class ProblemSpec
{
    public const string HashesKey = DataKeys.Hashes;

    private readonly ProblemKind kind;
    private readonly Lazy<string> identity;

    /// <param name="kind">The problem's kind.</param>
    /// <param name="settings">Its validated settings.</param>
    /// <param name="files">Its files.</param>
    /// <param name="stored">The settings as they were stored, if they were. A key that they lack is no part of the identity.</param>
    public ProblemSpec(ProblemKind kind, JsonObject settings, FileRef[] files, JsonObject? stored = null)
    {
        (this.kind, Settings, Files) = (kind, settings, files);
        string[] keys = [.. settings.Select(entry => entry.Key).Where((stored ?? settings).ContainsKey)];
        identity = new(() => Common.Json.Digest(
            $"{kind.Name}/{kind.Version}/{Section.Identifying(Hashed(keys), kind.Keys)}{(ReadingDeparts ? $"/{Reading}" : "")}"));
    }

    public string Kind => kind.Name;

    public int KindVersion => kind.Version;

    /// <summary>The version of the <see cref="ReadingRules"/> for its files.</summary>
    public int Reading { get; init; } = ReadingRules.Current;

    /// <summary>Whether the first version would read them otherwise. Only then is the version part of the identity.</summary>
    public bool ReadingDeparts { get; init; }

    public bool HasFindings => kind.Findings is not null;

    public bool TrainsClassifier => kind.Classifier is not null;

    public bool HoldsRowsOut => TrainsClassifier && (Settings["holdout"] ?? Settings["test_data"] ?? Settings[Fold.Key]) is not null;

    /// <summary>The settings, <c>kind</c> first. Read-only by convention: threads share it.</summary>
    public JsonObject Settings { get; }

    public IReadOnlyList<FileRef> Files { get; }

    /// <summary>Equal for the same settings on the same content, whatever the files are called.</summary>
    public string Identity => identity.Value;

    /// <summary>As <see cref="Identity"/>, but whatever the kind's version, and with every key that the kind has now.</summary>
    public string Content => Kind + ByContent(Settings.Select(entry => entry.Key));

    /// <summary>A fresh copy of the settings with the files' hashes: the form that is stored, sent and shown.</summary>
    public JsonObject Json
    {
        get
        {
            JsonObject json = Settings.DeepClone().AsObject();
            if (Files.Count > 0)
            {
                json[HashesKey] = Section.Of([.. Files.Select(file => (file.Key, (JsonNode?)file.Sha256))]);
            }
            if (Files.Count > 0 && Reading > ReadingRules.First)
            {
                json[DataKeys.ReadingVersion] = Reading;
            }
            if (ReadingDeparts)
            {
                json[DataKeys.ReadingDeparts] = true;
            }
            return json;
        }
    }

    public FileRef? File(string key) => Files.FirstOrDefault(file => file.Key == key);

    /// <summary>The given settings as text, with hashes in place of file names.</summary>
    public string ByContent(IEnumerable<string> keys) => Hashed(keys).ToJsonString();

    /// <summary>The problem with the keys that it was stored with, and under the reading that it had then.</summary>
    public ProblemSpec AsStored(JsonObject stored) => new(kind, Settings, [.. Files], stored)
    {
        Reading = Files.Count == 0
            ? ReadingRules.Current
            : ReadingRules.Check(Common.Json.TryNumber(stored[DataKeys.ReadingVersion]) ?? ReadingRules.First),
        ReadingDeparts = Files.Count > 0 && stored.ContainsKey(DataKeys.ReadingDeparts),
    };

    public ProblemSpec Under(int reading) => new(kind, Settings, [.. Files]) { Reading = reading };

    /// <summary>The problem as it is to be stored, now that its files have been read.</summary>
    public ProblemSpec AsRead(Problem problem) =>
        problem.Data?.Encoding.Departs == true ? new(kind, Settings, [.. Files]) { ReadingDeparts = true } : this;

    /// <summary>The problem on one fold of its training rows, if a fold is given.</summary>
    public ProblemSpec InFold(Fold? fold)
    {
        if (fold is null)
        {
            return this;
        }

        JsonObject settings = Settings.DeepClone().AsObject();
        settings[Fold.Key] = fold.ToJson();
        return new(kind, settings, [.. Files]);
    }

    public Problem Build(ProblemInputs inputs) => kind.Build(this, inputs);

    /// <summary>The classifier that an answer stands for, or null if the problem trains none.</summary>
    public Classifier? ClassifierOf(Problem problem, RunResult result) => problem.Data is { } data
        ? kind.Classifier?.Invoke(new(Settings, data.Encoding, data.Train.Classes, data.PositiveLabels, result.Point)
        {
            Unconstrained = result.Unconstrained,
        })
        : null;

    /// <summary>How an answer does on the problem's held-out rows, or null if it has none.</summary>
    public HeldOutScore? ScoreHeldOut(Problem problem, RunResult result) =>
        problem.Data?.Test is { } rows ? ClassifierOf(problem, result)?.Score(rows) : null;

    public Findings? FindingsOf(RunResult result) => kind.Findings?.Invoke(this, result);

    private JsonObject Hashed(IEnumerable<string> keys) =>
        Section.Of([.. keys.Select(key => (key, File(key)?.Sha256 ?? Settings[key]?.DeepClone()))]);
}
