using System.Text.Json.Nodes;
using Sfls.Algorithms.Kinds;
using Sfls.Common;

namespace Sfls.Sweeps.Planning;

/// <summary>Names each problem of a campaign by its kind, its data, and the settings that tell it from the others.</summary>
internal static class ProblemLabels
{
    public static string[] Of(IReadOnlyList<ProblemSpec> problems)
    {
        var differing = problems.GroupBy(Title)
            .ToDictionary(group => group.Key, group => Differing([.. group.Select(spec => spec.Settings)]));
        return
        [
            .. problems.Select(spec => string.Join(
                ", ", [Title(spec), .. differing[Title(spec)].Select(key => $"{key}={Json.Text(spec.Settings[key]) ?? "default"}")])),
        ];
    }

    /// <summary>The keys on which the sections do not all agree.</summary>
    public static string[] Differing(IReadOnlyList<JsonObject> sections) =>
    [
        .. sections.SelectMany(section => section.Select(entry => entry.Key)).Distinct()
            .Where(key => sections.Any(section => !JsonNode.DeepEquals(section[key], sections[0][key]))),
    ];

    /// <summary>A problem's settings with its maps spread out, as in "limits.3" and "sha256.data".</summary>
    public static JsonObject Flatten(JsonObject spec) => Section.Of([.. Leaves("", spec)]);

    private static IEnumerable<(string, JsonNode?)> Leaves(string path, JsonNode? node) => node is JsonObject map
        ? map.SelectMany(entry => Leaves(path.Length == 0 ? entry.Key : $"{path}.{entry.Key}", entry.Value))
        : [(path, node?.DeepClone())];

    private static string Title(ProblemSpec spec) =>
        spec.File("data") is { } data ? $"{spec.Kind} on {Path.GetFileName(data.Name)}" : spec.Kind;
}
