using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using Sfls.Algorithms;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Loading;

namespace Sfls.Tests.Data;

/// <summary>Data files in memory, and their rows in a form that is easy to compare.</summary>
internal static class Files
{
    public static DataFile Of(string text, string name = "rows") => Of(Encoding.UTF8.GetBytes(text), name);

    public static DataFile Of(byte[] bytes, string name = "rows") => new(name, () => new MemoryStream(bytes));

    public static byte[] Gzip(byte[] bytes)
    {
        using MemoryStream compressed = new();
        using (GZipStream gzip = new(compressed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return compressed.ToArray();
    }

    /// <summary>Loads a problem's files. The settings are the inside of a JSON object, with single quotes.</summary>
    public static TrainingData Load(DataFile data, string settings = "", DataFile constraints = null, DataFile test = null) =>
        TrainingData.Load(Resolve(settings).Problem, key => key switch { "data" => data, "constraint_data" => constraints, _ => test });

    public static TrainingData Load(string data, string settings = "") => Load(Of(data), settings);

    public static Inspection Inspect(DataFile data, string settings = "") => Inspection.Of(data, Resolve(settings).Settings);

    public static string Refusal(Func<object> read) => Assert.Throws<InputException>(read).Message;

    public static double[][] Dense(this SparseRows rows) => [.. Enumerable.Range(0, rows.Count).Select(row =>
    {
        var dense = new double[rows.Width];
        for (int entry = rows.Start[row]; entry < rows.Start[row + 1]; entry++)
        {
            Assert.True(entry == rows.Start[row] || rows.Index[entry] > rows.Index[entry - 1], "Indices must ascend.");
            Assert.True(double.IsFinite(rows.ValueAt(entry)) && rows.ValueAt(entry) != 0, "Stored values must be finite and not zero.");
            dense[rows.Index[entry]] = rows.ValueAt(entry);
        }

        return dense;
    })];

    public static string[] RowLabels(this Examples examples) => [.. examples.ClassOf.Select(c => examples.Classes[c])];

    private static (JsonObject Problem, DataSettings Settings) Resolve(string settings)
    {
        Key[] keys = [.. DataKeys.Common.Concat(DataKeys.Fairness).Select(key => key with { Required = false })];
        JsonObject problem = Section.Resolve(JsonNode.Parse($"{{{settings.Replace('\'', '"')}}}").AsObject(), keys, "problem");
        return (problem, new(problem));
    }
}
