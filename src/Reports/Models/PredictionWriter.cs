using System.Globalization;
using System.Text;
using System.Text.Json;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Data;
using Sfls.Models.Files;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Models;

/// <summary>Writes predictions as they are made, in bounded memory.</summary>
/// <param name="predictions">They are walked once.</param>
/// <param name="keptNames">The columns that were carried along, which come first.</param>
/// <param name="scoreNames">The scores to show, or none.</param>
/// <param name="areNumbers">Whether the predictions are amounts, and not labels.</param>
internal sealed class PredictionWriter(IEnumerable<Prediction> predictions, string[] keptNames, string[] scoreNames, bool areNumbers)
{
    private const int FlushSize = 1 << 15;

    private readonly string[] names = [.. keptNames, "prediction", .. scoreNames];

    /// <summary>A name that two columns would have, or null.</summary>
    public string? RepeatedName => names.CountBy(name => name, Labels.Comparer).FirstOrDefault(name => name.Value > 1).Key;

    /// <summary>Writes a Parquet file if the path ends so, and otherwise CSV.</summary>
    public void Save(string path) => OutputFile.Write(path, stream =>
    {
        if (Path.GetExtension(path).ToUpperInvariant() is ".PARQUET" or ".PQ")
        {
            WriteParquet(stream);
            return;
        }

        using StreamWriter output = new(stream, leaveOpen: true);
        WriteLines(output, withHeader: true);
    });

    /// <summary>CSV. A lone column has a header only if that is asked for.</summary>
    public void WriteLines(TextWriter output, bool withHeader = false)
    {
        Dictionary<string, string> cells = [];
        StringBuilder lines = new(withHeader || names.Length > 1 ? $"{string.Join(',', names.Select(Cell))}\n" : "");
        foreach (Prediction prediction in predictions)
        {
            foreach (string kept in prediction.Kept)
            {
                lines.Append(Cell(kept)).Append(',');
            }

            string label = prediction.Label;
            lines.Append(areNumbers ? label : cells.TryGetValue(label, out string? cell) ? cell : cells[label] = Cell(label));
            for (int i = 0; i < scoreNames.Length; i++)
            {
                lines.Append(CultureInfo.InvariantCulture, $",{prediction.Scores[i]}");
            }

            if (lines.Append('\n').Length > FlushSize)
            {
                output.Write(lines);
                lines.Clear();
            }
        }

        output.Write(lines);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartArray("predictions");
        foreach (Prediction prediction in predictions)
        {
            if (names.Length == 1)
            {
                WriteValue(json, prediction);
            }
            else
            {
                WriteObject(json, prediction);
            }

            if (json.BytesPending > FlushSize)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    private void WriteObject(Utf8JsonWriter json, Prediction prediction)
    {
        json.WriteStartObject();
        foreach ((string name, string cell) in keptNames.Zip(prediction.Kept))
        {
            json.WriteString(name, cell);
        }

        json.WritePropertyName("prediction");
        WriteValue(json, prediction);
        foreach ((string name, double score) in scoreNames.Zip(prediction.Scores))
        {
            ResultJson.Number(json, name, score);
        }

        json.WriteEndObject();
    }

    private void WriteValue(Utf8JsonWriter json, Prediction prediction)
    {
        if (areNumbers)
        {
            json.WriteNumberValue(Amount(prediction));
        }
        else
        {
            json.WriteStringValue(prediction.Label);
        }
    }

    private void WriteParquet(Stream stream) => ParquetOutput.Write(
        stream,
        [.. names.Select((name, i) => (name, i > keptNames.Length || (i == keptNames.Length && areNumbers)))],
        predictions.Select(prediction => (object?[])[
            .. prediction.Kept.Select(cell => cell == "" ? null : cell),
            areNumbers ? Amount(prediction) : prediction.Label,
            .. prediction.Scores.Take(scoreNames.Length).Cast<object>()]));

    private static double Amount(Prediction prediction) => double.Parse(prediction.Label, CultureInfo.InvariantCulture);

    /// <summary>Text as a CSV cell that no spreadsheet takes for a formula.</summary>
    private static string Cell(string label)
    {
        bool formula = label is ['=' or '+' or '-' or '@', _, ..]
            && !double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        return Export.Quote(Wording.Printable(formula ? $"'{label}" : label));
    }
}
