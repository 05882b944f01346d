using System.Text.Json;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Data;

namespace Sfls.Models.Files;

/// <summary>A value in a model file. Reading it as what it is not gives an error that names it.</summary>
internal sealed class Field(DataFile file, JsonElement element, string path)
{
    public string Text => Read("text", () => element.GetString());

    public double Number => IsNumber(element, out double number) ? number : throw Damaged("a finite number");

    public double Positive => Number > 0 ? Number : throw Damaged("a number above zero");

    public bool Flag =>
        element.ValueKind is JsonValueKind.True or JsonValueKind.False ? element.GetBoolean() : throw Damaged("true or false");

    // Writing the map out and back brings any invalid text in it to light here.
    public JsonObject Map =>
        Read("a map", () => JsonNode.Parse(JsonObject.Create(element)?.ToJsonString() ?? element.GetRawText()) as JsonObject);

    public IEnumerable<Field> Items => List.Select((item, i) => new Field(file, item, $"{path}[{i}]"));

    private JsonElement.ArrayEnumerator List =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : throw Damaged("a list");

    public Field this[string name] => Optional(name) ?? throw file.Error($"the model is damaged: '{PathOf(name)}' is missing.");

    public Field? Optional(string name) => element.ValueKind != JsonValueKind.Object ? throw Damaged("a map")
        : element.TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null ? new(file, value, PathOf(name))
        : null;

    public int Whole(int least, int most) =>
        double.IsInteger(Number) && Number >= least && Number <= most
            ? (int)Number
            : throw Damaged($"a whole number from {least} to {most}");

    public string OneOf(params string[] choices) =>
        choices.Contains(Text) ? Text : throw Damaged($"one of {string.Join(", ", choices)}");

    public double[] Numbers() =>
        [.. List.Select(item => IsNumber(item, out double number) ? number : throw Damaged("a list of finite numbers"))];

    public string[] DistinctTexts()
    {
        string[] texts = [.. Items.Select(item => item.Text)];
        return texts.Distinct(Labels.Comparer).Count() == texts.Length ? texts : throw Damaged("a list with no repeats");
    }

    public InputException Damaged(string expected) => file.Error($"the model is damaged: '{path}' should be {expected}.");

    private static bool IsNumber(JsonElement element, out double number)
    {
        number = 0;
        return element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out number) && double.IsFinite(number);
    }

    private string PathOf(string name) => path == "" ? name : $"{path}.{name}";

    private T Read<T>(string expected, Func<T?> read) where T : class
    {
        try
        {
            return read() ?? throw Damaged(expected);
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            throw Damaged(expected);
        }
    }
}
