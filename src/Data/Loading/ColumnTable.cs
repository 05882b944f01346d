using Sfls.Common;
using Sfls.Data.Cells;
using Sfls.Data.Reading;
using Sfls.Data.Tables;

namespace Sfls.Data.Loading;

/// <summary>A whole table, column by column, with nothing learnt from it: for a problem that makes its own use of the cells.</summary>
internal sealed class ColumnTable
{
    private readonly Table table;
    private readonly Lazy<double[]>[] numbers;
    private readonly Lazy<string?[]>[] texts;
    private readonly bool[] isNumeric;

    public ColumnTable(DataFile file)
    {
        table = Table.Open(file, new(new(), Expected: [], Notes));
        List<double>[] values = Array.ConvertAll(table.Names, _ => new List<double>());
        List<string?>[] words = Array.ConvertAll(table.Names, _ => new List<string?>());
        var faults = new InputException?[values.Length];
        Dictionary<string, string> shared = [];
        foreach (CellReader row in table.Rows())
        {
            Rows++;
            for (int column = 0; column < values.Length; column++)
            {
                CellKind kind = row.Read(column, table.Layout.Decimal, out double value);
                bool isPlain = kind == CellKind.Number && !CellNumbers.HasLeadingZero(row[column]);
                string? word = isPlain || kind == CellKind.Missing ? null : row[column].ToString();
                values[column].Add(kind == CellKind.Number ? value : double.NaN);
                words[column].Add(word is null || shared.TryAdd(word, word) ? word : shared[word]);
                faults[column] ??= kind == CellKind.Number ? null : row.Error(word is null
                    ? $"the value in column {Wording.Quote(table.Names[column])} is missing."
                    : CellNumbers.Complaint(word, kind, table.Names[column]));
            }
        }

        if (Rows == 0)
        {
            throw file.Error("the table has no rows below its header.");
        }

        isNumeric = [.. values.Select((each, column) =>
            table.Layout.Types[column] != ColumnType.Index && 2 * each.Count(double.IsFinite) > Rows)];
        numbers = [.. values.Select((each, column) => new Lazy<double[]>(() => faults[column] is { } fault ? throw fault : [.. each]))];
        texts = [.. words.Select((each, column) => new Lazy<string?[]>(() =>
            [.. each.Zip(values[column], (word, value) => word ?? (double.IsNaN(value) ? null : Labels.Canonical(value)))]))];
    }

    public List<string> Notes { get; } = [];

    public string[] Names => table.Names;

    public int Rows { get; }

    public long Bytes => 32L * Rows * Names.Length;

    public static ColumnTable Read(string path) => new(DataPaths.Find(path));

    public bool IsNumeric(string column) => isNumeric[Place(column)];

    public double[] Numbers(string column) => numbers[Place(column)].Value;

    public string?[] Texts(string column) => texts[Place(column)].Value;

    private int Place(string name) => table.Find(name) is >= 0 and var place
        ? place
        : throw table.File.Error($"there is no column {Wording.Quote(name)}. {table.DescribeColumns(name)}");
}
