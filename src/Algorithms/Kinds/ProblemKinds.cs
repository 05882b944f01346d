using System.Text.Json.Nodes;
using Sfls.Algorithms.Kinds;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Algorithms;

/// <summary>The kinds of problem that a program knows: the four built in, and any that it adds.</summary>
public sealed class ProblemKinds
{
    private readonly List<ProblemKind> kinds = [ClassifierKind.Kind, FairnessKind.Kind, NeymanPearsonKind.Kind, InventoryKind.Kind];

    internal IReadOnlyList<ProblemKind> All => kinds;

    /// <summary>Registers a kind, and returns this registry.</summary>
    public ProblemKinds Add(ProblemKind kind)
    {
        // A program that had a kind of this name before it was built in keeps its own.
        if (TryFind(kind.Name) == ClassifierKind.Kind)
        {
            kinds.Remove(ClassifierKind.Kind);
        }
        if (kinds.Exists(known => known.Name.Equals(kind.Name, StringComparison.OrdinalIgnoreCase)))
        {
            throw new ArgumentException($"The kind '{kind.Name}' is already registered.", nameof(kind));
        }
        kinds.Add(kind);
        return this;
    }

    internal ProblemKind? TryFind(string? name) => kinds.Find(kind => kind.Name.Equals(name?.Trim(), StringComparison.OrdinalIgnoreCase));

    internal ProblemKind Find(string? name) => TryFind(name)
        ?? throw InputException.At(
            "problem.kind",
            (name is null ? "this key is required. " : $"unknown kind '{name}'. ")
                + Text.Suggest(name ?? "", kinds.Select(kind => kind.Name)));

    /// <summary>Validates what a user wrote. <paramref name="locate"/> finds a file by its name there.</summary>
    internal ProblemSpec Resolve(JsonObject given, Func<string, DataFile> locate)
    {
        ProblemKind kind = Find(Json.Text(given["kind"]));
        JsonObject settings = given.DeepClone().AsObject();
        int reading = ReadingRules.Current;

        // A problem as results print it can be given back, and is then read as it was.
        if (kind.Keys.Any(key => key.Type is KeyType.File or KeyType.CountOrFile) && settings.Remove(DataKeys.ReadingVersion))
        {
            settings.Remove(DataKeys.ReadingDeparts);
            Key versions = Key.Count("", "", ReadingRules.First, ReadingRules.Current);
            reading =
                (int)Json.Number(Section.Value(given[DataKeys.ReadingVersion] ?? reading, versions, $"problem.{DataKeys.ReadingVersion}"));
        }

        return kind.Resolve(settings, Pin).Under(reading);

        FileRef Pin(string key, string name)
        {
            try
            {
                DataFile file = locate(name);
                return new(key, name, () => file.Sha256);
            }
            catch (InputException error) when (error.Key is null)
            {
                throw InputException.At($"problem.{key}", error.Message);
            }
        }
    }

    /// <summary>Validates a stored or received <see cref="ProblemSpec.Json"/>. It opens no file.</summary>
    internal ProblemSpec Parse(JsonObject stored)
    {
        JsonObject settings = stored.DeepClone().AsObject();
        var hashes = settings[ProblemSpec.HashesKey] as JsonObject;
        settings.Remove(ProblemSpec.HashesKey);
        if (hashes is not null)
        {
            settings.Remove(DataKeys.ReadingVersion);
            settings.Remove(DataKeys.ReadingDeparts);
        }
        ProblemKind kind = Find(Json.Text(settings["kind"]));
        Fold? fold = kind.Classifier is not null && settings.Remove(Fold.Key) ? Fold.Read(stored[Fold.Key]) : null;
        return kind.Resolve(settings, (key, name) =>
            Json.Text(hashes?[key]) is { Length: 64 } hash && hash.All(char.IsAsciiHexDigitLower)
                ? new(key, name, () => hash)
                : throw InputException.At($"problem.{key}", "the file's SHA-256 is missing or malformed."), hashes)
            .InFold(fold).AsStored(stored);
    }
}
