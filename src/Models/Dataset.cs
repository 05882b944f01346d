using System.Data;
using Sfls.Algorithms;
using Sfls.Data;
using Sfls.Data.Reading;

namespace Sfls.Models;

/// <summary>Rows to train on or to predict. They are read just as a file with the same cells would be.</summary>
public sealed class Dataset
{
    /// <summary>The column that <see cref="FromArrays"/> puts the labels in.</summary>
    public const string Label = "label";

    private const string Name = "the rows";

    private Dataset(DataFile file) => File = file;

    internal DataFile File { get; }

    /// <summary>Rows of text, numbers, flags and times, with null or NaN where a value is missing.</summary>
    public static Dataset FromRows(IReadOnlyList<string> columns, IEnumerable<object?[]> rows) =>
        new(new MemoryRows([.. columns], [.. rows.Select(row => (object?[])[.. row])]).AsFile(Name));

    /// <summary>Rows of numbers, whose columns are named "1", "2" and so on, and then <see cref="Label"/>.</summary>
    /// <exception cref="InputException">There are no rows, or not one label for each.</exception>
    public static Dataset FromArrays<TLabel>(IReadOnlyList<double[]> features, IReadOnlyList<TLabel> labels) =>
        features.Count > 0 && features.Count == labels.Count
            ? FromRows(
                [.. Positions(features[0].Length), Label],
                features.Zip(labels, (row, label) => (object?[])[.. row.Cast<object>(), label]))
            : throw new InputException($"Give one label for each row: there are {features.Count} rows and {labels.Count} labels.");

    /// <summary>The rest of a reader's rows, which are copied. The caller still disposes of the reader.</summary>
    public static Dataset FromReader(IDataReader reader)
    {
        List<object?[]> rows = [];
        string[] columns = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        while (reader.Read())
        {
            object[] row = new object[columns.Length];
            reader.GetValues(row);
            rows.Add(row);
        }

        return new(new MemoryRows(columns, rows).AsFile(Name));
    }

    /// <summary>A file in any format that the commands take, or a pattern of parts.</summary>
    /// <exception cref="InputException">There is no such file.</exception>
    public static Dataset FromFile(string path) => new(DataPaths.Find(path));

    internal static IEnumerable<string> Positions(int count) => Enumerable.Range(1, count).Select(position => $"{position}");
}
