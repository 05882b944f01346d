using System.Text.Json.Nodes;

namespace Sfls.Algorithms;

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
    public const string HashesKey = "sha256";

    private readonly Lazy<string> identity;

    public ProblemSpec(ProblemKind kind, JsonObject settings, FileRef[] files)
    {
        (Kind, Settings, Files) = (kind.Name, settings, files);
        identity = new(() => Algorithms.Json.Digest($"{kind.Name}/{kind.Version}/{ByContent(settings.Select(entry => entry.Key))}"));
    }

    public string Kind { get; }

    /// <summary>The settings, <c>kind</c> first. Read-only by convention: threads share it.</summary>
    public JsonObject Settings { get; }

    public IReadOnlyList<FileRef> Files { get; }

    /// <summary>Equal for the same settings on the same content, whatever the files are called.</summary>
    public string Identity => identity.Value;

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
            return json;
        }
    }

    public FileRef? File(string key) => Files.FirstOrDefault(file => file.Key == key);

    /// <summary>The given settings as text, with hashes in place of file names.</summary>
    public string ByContent(IEnumerable<string> keys) =>
        Section.Of([.. keys.Select(key => (key, File(key)?.Sha256 ?? Settings[key]?.DeepClone()))]).ToJsonString();
}
