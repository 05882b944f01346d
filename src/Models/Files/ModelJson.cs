using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Data;

namespace Sfls.Models.Files;

/// <summary>The format of model.json.</summary>
internal static class ModelJson
{
    public const string FileName = "model.json";

    private const string Format = "sfls-model";

    /// <summary>
    /// Version 2 added bins, rules, weights, conditions and newer ways of reading. A model that needs none is written as version 1.
    /// </summary>
    private const int Version = 2;

    public static void Write(Stream stream, JsonObject problem, RunResult result, Classifier? classifier)
    {
        using Utf8JsonWriter json = new(stream, new() { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteString("format", Format);
        json.WriteNumber("version", classifier?.FormatVersion ?? 1);
        json.WritePropertyName("problem");
        problem.WriteTo(json);
        if (classifier is not null)
        {
            json.WriteTexts("labels", classifier.Classes);
            json.WriteTexts("positive", classifier.Parts.Positive);
            EncodingJson.Write(json, classifier.Encoding);
        }

        ResultJson.WriteFields(json, result with { Path = [] });
        if (result.Unconstrained.Length > 0)
        {
            json.WriteList("x_without_rules", result.Unconstrained, json.WriteNumberValue);
        }

        json.WriteEndObject();
    }

    public static Model Read(DataFile file, ProblemKinds kinds)
    {
        using JsonDocument document = Parse(file);
        var root = new Field(file, document.RootElement, "");
        if (document.RootElement.ValueKind != JsonValueKind.Object || root.Optional("format")?.Text != Format)
        {
            throw file.Error("this is not a model. 'sfls solve --out DIR' and 'sfls results --trial ID --out DIR' save one.");
        }

        if (root["version"].Whole(1, int.MaxValue) is > Version and var version)
        {
            throw file.Error($"the model has format version {version}, and this program reads up to {Version}. Upgrade sfls.");
        }

        JsonObject problem = root["problem"].Map;
        _ = root["problem"]["kind"].Text;
        double[] x = root["x"].Numbers();
        ConstraintValue[] constraints =
            [.. root["constraints"].Items.Select(
                c => new ConstraintValue(c["name"].Text, c.Optional("value")?.Number ?? double.NaN, c["limit"].Number, null))];
        return new Model(
            problem, x, root["feasible"].Flag, constraints,
            root.Optional("encoding") is null ? null : ReadClassifier(root, kinds, problem, x))
        {
            Inventory = root["problem"]["kind"].Text == InventoryAnswer.Kind ? ReadInventory(root, kinds, problem, x) : null,
        };
    }

    private static InventoryAnswer ReadInventory(Field root, ProblemKinds kinds, JsonObject problem, double[] x)
    {
        InventoryAnswer? answer;
        try
        {
            answer = InventoryAnswer.Of(kinds.Parse(problem).Json, x);
        }
        catch (InputException error)
        {
            throw root["problem"].Damaged($"valid settings ({error.Message.TrimEnd('.')})");
        }

        return answer ?? throw root["x"].Damaged("one number for each of the problem's weights");
    }

    private static Classifier ReadClassifier(Field root, ProblemKinds kinds, JsonObject problem, double[] x)
    {
        RowEncoding encoding = EncodingJson.Read(root["encoding"]);
        string[] classes = root["labels"].DistinctTexts(), positive = root["positive"].DistinctTexts();
        if (classes.Length < 2 || positive.Length >= classes.Length || positive.Except(classes).Any())
        {
            throw root["labels"].Damaged("two or more labels, some of them not positive");
        }

        long weights = (long)encoding.Width * (positive.Length > 0 ? 1 : classes.Length);
        if (x.Length != weights)
        {
            throw root["x"].Damaged(Wording.Count(weights, "number"));
        }

        double[] unconstrained = root.Optional("x_without_rules")?.Numbers() ?? [];
        if (unconstrained.Length > 0 && unconstrained.Length != weights)
        {
            throw root["x_without_rules"].Damaged(Wording.Count(weights, "number"));
        }

        Field kind = root["problem"]["kind"];
        Func<ClassifierParts, Classifier> create = kinds.TryFind(kind.Text)?.Classifier ?? throw kind.Damaged("a kind of classifier");
        try
        {
            return create(new(problem, encoding, classes, positive, x) { Unconstrained = unconstrained });
        }
        catch (InputException error)
        {
            throw root["problem"].Damaged($"valid settings ({error.Message.TrimEnd('.')})");
        }
    }

    private static JsonDocument Parse(DataFile file)
    {
        using Stream stream = file.Open();
        try
        {
            return JsonDocument.Parse(stream, new() { AllowDuplicateProperties = false });
        }
        catch (JsonException error)
        {
            throw file.Error((error.LineNumber ?? 0) + 1, "this is not valid JSON, so it is not a model, or it is cut off or damaged.");
        }
        catch (Exception error) when (error is InvalidOperationException or OverflowException)
        {
            throw file.Error("this is not a model: it is too large, or not valid UTF-8.");
        }
    }
}
