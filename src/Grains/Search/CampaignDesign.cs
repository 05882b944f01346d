using System.Reflection;
using System.Text.Json.Nodes;
using Sfls.Algorithms;

namespace Sfls.Grains.Search;

/// <summary>A problem of a campaign, as plain data, so that a program that lacks its kind can still show it.</summary>
/// <param name="Label">Tells it from the campaign's other problems.</param>
/// <param name="Spec">Its <see cref="ProblemSpec.Json"/>. Read-only by convention.</param>
internal sealed record CampaignProblem(string Label, JsonObject Spec);

/// <summary>Everything about a campaign that is fixed at submission, less its trials.</summary>
/// <param name="Name">Unique within a store.</param>
/// <param name="Definition">The experiment in canonical form. Read-only by convention.</param>
/// <param name="Fingerprint">Equal for experiments that run the same trials on the same schedule, however they are written.</param>
/// <param name="Problems">Each has a winner of its own.</param>
/// <param name="Schedule">The budgets.</param>
/// <param name="Version">Of the program that planned it.</param>
internal sealed record CampaignDesign(
    string Name, JsonObject Definition, string Fingerprint, IReadOnlyList<CampaignProblem> Problems, Schedule Schedule, string Version)
{
    private const int Format = 1;

    public static string ProgramVersion { get; } =
        typeof(CampaignDesign).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static CampaignDesign FromJson(JsonNode json)
    {
        if (Json.Number(json["format"]) > Format)
        {
            throw new InputException(
                $"This campaign was made by sfls {json["version"]}, in a newer format than this one reads. Upgrade sfls.");
        }

        return new(
            Experiment.CheckName((string)json["name"]!),
            json["definition"]!.AsObject(),
            (string)json["fingerprint"]!,
            [.. json["problems"]!.AsArray()
                .Select(problem => new CampaignProblem((string)problem!["label"]!, problem["spec"]!.AsObject()))],
            Schedule.FromJson(json["schedule"]!),
            (string)json["version"]!);
    }

    public JsonObject ToJson() => new()
    {
        ["format"] = Format,
        ["version"] = Version,
        ["name"] = Name,
        ["fingerprint"] = Fingerprint,
        ["definition"] = Definition.DeepClone(),
        ["problems"] = new JsonArray(
            [.. Problems.Select(problem => Section.Of(("label", problem.Label), ("spec", problem.Spec.DeepClone())))]),
        ["schedule"] = Schedule.ToJson(),
    };

    /// <summary>Null if this is the stored campaign again. Otherwise it names what has changed.</summary>
    public string? DifferenceFrom(CampaignDesign stored)
    {
        if (Fingerprint == stored.Fingerprint)
        {
            return null;
        }

        string[] changes = [.. Changes("", stored.Definition, Definition).Take(5)];
        return changes.Length > 0
            ? string.Join("; ", changes)
            : $"the methods, defaults or problem code have changed since sfls {stored.Version} planned it";
    }

    private static IEnumerable<string> Changes(string path, JsonNode? old, JsonNode? now) => (old, now) switch
    {
        _ when JsonNode.DeepEquals(old, now) => [],
        (JsonObject before, JsonObject after) => before.Concat(after).Select(entry => entry.Key).Distinct()
            .SelectMany(key => Changes(path.Length == 0 ? key : $"{path}.{key}", before[key], after[key])),
        (JsonArray and [JsonObject, ..] before, JsonArray after) when before.Count == after.Count =>
            before.SelectMany((item, i) => Changes($"{path}[{i}]", item, after[i])),
        _ when path.Contains($".{ProblemSpec.HashesKey}") =>
            [$"the content of {path.Replace($".{ProblemSpec.HashesKey}", "")} has changed"],
        _ => [$"{path} was {Brief(old)} and is now {Brief(now)}"],
    };

    private static string Brief(JsonNode? node) =>
        (Json.Text(node) ?? "not set") is var text && text.Length > 80 ? text[..80] + "…" : text;
}
