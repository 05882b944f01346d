using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Settings;
using Sfls.Commands.Shared;
using Sfls.Common;
using Sfls.Sweeps.Experiments;

namespace Sfls.Commands.Experiments;

/// <summary>The JSON Schema of experiment files, made from the tables that validate them, so that the two agree.</summary>
internal static class ExperimentSchema
{
    public static Command Create(CommandContext context)
    {
        Verb command = new("schema", "Prints the JSON Schema of experiment files, for editors.", "schema > sfls.schema.json");
        command.SetAction(_ => context.Out.Write(Write(context.Kinds)));
        return command;
    }

    public static string Write(ProblemKinds kinds) =>
        Build(kinds).ToJsonString(
            new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }) + "\n";

    private static JsonObject Build(ProblemKinds kinds)
    {
        var gridKeys = SolverKeys.All.Concat(
            kinds.All.SelectMany(kind => kind.Keys).Select(key => key with { Name = Axis.ProblemPrefix + key.Name }));
        JsonObject schema = Map(
            ("$schema", Typed("string")),
            ("name", Described(Typed("string", "number"), "The campaign's name. Default: the file's, less its extension.")),
            ("problem", Reference("problem")),
            ("problems", Described(List(Reference("problem")), "Several problems, each with a winner of its own.")),
            ("solver", Reference("solver")),
            ("solvers", Described(List(Reference("solver")), "Several solvers. The grid is applied to each.")),
            ("budget", Described(Map(BudgetKeys.All), "When a run ends: at the first limit reached.")),
            ("grid", Described(
                Map([.. gridKeys.DistinctBy(key => key.Name).Select(key => (key.Name, Values(key)))]), "The values to try.")),
            ("search", Described(Map(SearchSpace.Keys), "Samples the grid in place of running all of it.")),
            ("select", Described(Map(Selection.Keys), "Chooses on held-out rows, and fits the winner again on all of them.")),
            ("tuning", Described(Map([.. BudgetKeys.All, .. Schedule.StrategyKeys]),
                "A short budget for every point. The winner then gets budget.")));
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", "Sfls experiment");
        schema["oneOf"] = new JsonArray(Requiring("problem"), Requiring("problems"));
        schema["not"] = Requiring("solver", "solvers");
        JsonObject solver = Map(SolverKeys.All);
        solver["properties"]!["grid"] = Described(
            Map([.. SolverKeys.All.Select(key => (key.Name, Values(key)))]), "This solver's own values to try, in place of the grid's.");
        schema["definitions"] = Section.Of(("problem", Problem(kinds)), ("solver", solver), ("range", Map(ValueRange.Keys)));
        return schema;
    }

    private static JsonObject Problem(ProblemKinds kinds)
    {
        JsonObject problem = Requiring("kind");
        problem["type"] = "object";
        problem["properties"] = Section.Of(("kind", Section.Of(("enum", Texts(kinds.All.Select(kind => kind.Name))))));
        // The grid may supply a required key, so none but the kind is required here.
        problem["allOf"] = new JsonArray([.. kinds.All.Select(kind => Section.Of(
            ("if", Section.Of(("properties", Section.Of(("kind", Section.Of(("const", kind.Name))))))),
            ("then", Map([("kind", Typed("string")), .. kind.Keys.Select(key => (key.Name, Setting(key)))]))))]);
        return problem;
    }

    private static JsonObject Setting(Key key)
    {
        JsonObject schema = Described(Value(key), key.Help);
        if (key.Default is not null)
        {
            schema["default"] = key.Default.DeepClone();
        }

        return schema;
    }

    private static JsonObject Values(Key key)
    {
        JsonObject schema = AnyOf(List(Value(key)), Value(key));
        if (key.Type is KeyType.Number or KeyType.Integer or KeyType.NumberOrMap or KeyType.CountOrFile or KeyType.Text)
        {
            schema["anyOf"]!.AsArray().Add(Reference("range"));
        }

        return Described(schema, key.Help);
    }

    private static JsonObject Value(Key key) => key.Type switch
    {
        KeyType.Number => Number("number", key),
        KeyType.Integer => Number("integer", key),
        KeyType.Choice => Section.Of(("enum", Texts(key.Choices))),
        KeyType.Flag => Typed("boolean"),
        KeyType.TextList => Typed("array", "string", "number", "boolean"),
        KeyType.NumberOrMap => AnyOf(Number("number", key), MapOf(Number("number", key))),
        KeyType.NumberTable => MapOf(MapOf(Number("number", key))),
        KeyType.CountOrFile => AnyOf(Number("integer", key), Typed("string")),
        _ => Typed("string", "number", "boolean"),
    };

    private static JsonObject Number(string type, Key key) => Section.Of(
        ("type", type),
        (key.ExcludesMin ? "exclusiveMinimum" : "minimum", double.IsFinite(key.Min) ? key.Min : null),
        (key.ExcludesMax ? "exclusiveMaximum" : "maximum", double.IsFinite(key.Max) ? key.Max : null));

    private static JsonObject Map(Key[] keys)
    {
        JsonObject map = Map([.. keys.Select(key => (key.Name, Setting(key)))]);
        if (keys.Any(key => key.Required))
        {
            map["required"] = Texts(keys.Where(key => key.Required).Select(key => key.Name));
        }

        return map;
    }

    private static JsonObject Map(params (string Name, JsonObject Schema)[] properties) => Section.Of(
        ("type", "object"),
        ("additionalProperties", false),
        ("properties", Section.Of([.. properties.Select(property => (property.Name, (JsonNode?)property.Schema))])));

    private static JsonObject MapOf(JsonObject values) => Section.Of(("type", "object"), ("additionalProperties", values));

    private static JsonObject List(JsonObject items) => Section.Of(("type", "array"), ("minItems", 1), ("items", items));

    private static JsonObject AnyOf(params JsonObject[] options) => Section.Of(("anyOf", new JsonArray(options)));

    private static JsonObject Typed(params string[] types) => Section.Of(("type", types is [var one] ? one : Texts(types)));

    private static JsonObject Requiring(params string[] keys) => Section.Of(("required", Texts(keys)));

    private static JsonObject Reference(string definition) => Section.Of(("$ref", $"#/definitions/{definition}"));

    private static JsonArray Texts(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    private static JsonObject Described(JsonObject schema, string description)
    {
        schema.Insert(0, "description", description);
        return schema;
    }
}
