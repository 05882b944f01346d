using System.Text.Json;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Libsvm;
using Sfls.Data.Loading;
using Sfls.Data.Reading;
using Sfls.Data.Tables;
using Sfls.Models.Files;
using Sfls.Reports.Tables;

namespace Sfls.Reports.Models;

/// <summary>How a data file is read, for scripts and for people.</summary>
internal static class InspectionReport
{
    public static void WriteFields(Utf8JsonWriter json, Inspection inspection)
    {
        Examples examples = inspection.Examples;
        json.WriteString("format", inspection.Layout is null ? "libsvm" : "table");
        json.WriteString("file_format", Text.Name(inspection.Format));
        json.WriteNumber("parts", inspection.Parts);
        json.WriteNumber("rows", examples.Rows.Count);
        json.WriteNumber("features", examples.Rows.Width);
        json.WriteNumber("nonzeros", examples.Rows.Index.Length);
        json.WriteStartObject("classes");
        foreach ((string label, int count) in examples.Classes.Zip(examples.ClassCounts()))
        {
            json.WriteNumber(label, count);
        }

        json.WriteEndObject();
        json.WriteString("compression", inspection.Compression);
        json.WriteString("text_encoding", inspection.TextEncoding);
        EncodingJson.Write(json, inspection.Encoding);
        json.WriteTexts("data_notes", inspection.Notes);
    }

    public static List<string> Describe(Inspection inspection)
    {
        Examples examples = inspection.Examples;
        string format = DescribeFormat(inspection) + (inspection.Parts > 1 ? $", in {inspection.Parts} parts" : "")
            + (inspection.TextEncoding is { } characters ? $"; {characters}" : "");
        List<string> lines =
        [
            $"{format}{(inspection.Compression is { } compressed ? $", compressed with {compressed}" : "")}.",
            $"{Wording.Count(examples.Rows.Count, "row")}, {Wording.Count(examples.Rows.Width, "feature")}, "
                + $"{Wording.Count(examples.Rows.Index.Length, "nonzero")}.",
            "",
        ];
        int[] counts = examples.ClassCounts();
        lines.AddRange(counts.Length == 0
            ? ["No label was named, so no classes are counted. Name its column with --label."]
            : TextTable.Align(
                [["label", "rows"], .. examples.Classes.Select((label, c) => (string[])[label, Wording.Whole(counts[c])])]));
        if (inspection.Encoding is TableEncoding table)
        {
            Dictionary<string, ColumnEncoding> used = table.Columns.ToDictionary(column => column.Name);
            lines.Add("");
            lines.AddRange(TextTable.Align([
                ["column", "read as"],
                .. table.Names.Select(
                    name => (string[])[name, Role(name) ?? Describe(used.GetValueOrDefault(name))])]));

            string? Role(string name) => name == table.Label ? "the label" : name == table.Weight ? "the weight" : null;
        }

        return lines;
    }

    private static string DescribeFormat(Inspection inspection) => inspection switch
    {
        { Layout: null } => $"LIBSVM text, with indices from {((LibsvmEncoding)inspection.Encoding).FirstIndex}",
        { Layout: { Delimiter: { } delimiter } layout } =>
            $"A {TableDialect.NameOf(delimiter)}-separated table, with {(layout.HasHeader ? "a" : "no")} header"
            + (layout.Decimal == DecimalMark.Comma ? " and decimal commas" : ""),
        { Layout.Sheet: { } sheet } => $"The sheet {Wording.Quote(sheet)} of an Excel workbook",
        { Format: DataFormat.Parquet } => "A Parquet table",
        { Format: DataFormat.Arff } => "An ARFF table",
        _ => "A table in JSON Lines",
    };

    private static string Describe(ColumnEncoding? column) => column switch
    {
        NumberColumn { Time: not null } times => $"time, mean {times.Write(times.Fill)}",
        NumberColumn number => $"numbers, mean {Text.Number(number.Fill)}, divided by {Text.Number(number.Scale)}",
        CategoryColumn text =>
            $"{text.Categories.Length} categories: {string.Join(", ", text.Categories.Take(4).Select(c => Wording.Quote(c)))}"
            + (text.Categories.Length > 4 ? ", ..." : ""),
        _ => "left out",
    } + (column?.MarksMissing == true ? "; some missing" : "");
}
