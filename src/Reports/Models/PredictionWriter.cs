using System.Globalization;
using System.Text;
using System.Text.Json;
using Sfls.Algorithms.Models;
using Sfls.Common;
using Sfls.Models.Files;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Models;

/// <summary>Writes predictions as they are made, in bounded memory.</summary>
internal static class PredictionWriter
{
    private const int FlushSize = 1 << 15;

    public static void WriteLines(TextWriter output, IEnumerable<Prediction> predictions, string[] scoreNames)
    {
        Dictionary<string, string> cells = [];
        StringBuilder lines = new(scoreNames.Length > 0 ? $"prediction,{string.Join(',', scoreNames.Select(Cell))}\n" : "");
        foreach ((string label, double[] scores) in predictions)
        {
            lines.Append(cells.TryGetValue(label, out string? cell) ? cell : cells[label] = Cell(label));
            for (int i = 0; i < scoreNames.Length; i++)
            {
                lines.Append(CultureInfo.InvariantCulture, $",{scores[i]}");
            }

            if (lines.Append('\n').Length > FlushSize)
            {
                output.Write(lines);
                lines.Clear();
            }
        }

        output.Write(lines);
    }

    public static void WriteJson(Utf8JsonWriter json, IEnumerable<Prediction> predictions, string[] scoreNames)
    {
        json.WriteStartArray("predictions");
        foreach ((string label, double[] scores) in predictions)
        {
            if (scoreNames.Length == 0)
            {
                json.WriteStringValue(label);
            }
            else
            {
                json.WriteStartObject();
                json.WriteString("prediction", label);
                for (int i = 0; i < scoreNames.Length; i++)
                {
                    ResultJson.Number(json, scoreNames[i], scores[i]);
                }

                json.WriteEndObject();
            }

            if (json.BytesPending > FlushSize)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    /// <summary>A label as a CSV cell that no spreadsheet takes for a formula.</summary>
    private static string Cell(string label)
    {
        bool formula = label is ['=' or '+' or '-' or '@', _, ..]
            && !double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out _);
        return Export.Quote(Wording.Printable(formula ? $"'{label}" : label));
    }
}
