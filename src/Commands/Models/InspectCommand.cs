using System.CommandLine;
using System.Text.Json;
using Sfls.Algorithms;
using Sfls.Algorithms.Data;
using Sfls.Algorithms.Data.Libsvm;
using Sfls.Algorithms.Data.Tables;
using Sfls.Algorithms.Models;
using Sfls.Commands.Shared;

namespace Sfls.Commands.Models;

/// <summary><c>sfls inspect</c>: how a data file is read.</summary>
internal static class InspectCommand
{
    public static Command Create(CommandContext context)
    {
        Argument<string> data = new("DATA") { Description = "A table or LIBSVM text, plain or packed." };
        Option<bool> asJson = Verb.JsonOption();
        Verb command = new(
            "inspect", "Shows how a data file is read.", "inspect adult.csv --label income", "inspect a9a.gz --json") { data, asJson };
        KeyFlags flags = new(command, "data", DataKeys.Reading);
        command.SetAction(parsed =>
        {
            var inspection = Inspection.Of(DataFile.Local(parsed.GetRequiredValue(data)), new DataSettings(flags.Read(parsed)));
            context.Note(inspection.Notes);
            if (parsed.GetValue(asJson))
            {
                context.WriteJson(json => WriteFields(json, inspection));
            }
            else
            {
                context.Print(Describe(inspection));
            }
        });
        return command;
    }

    private static void WriteFields(Utf8JsonWriter json, Inspection inspection)
    {
        Examples examples = inspection.Examples;
        json.WriteString("format", inspection.Layout is null ? "libsvm" : "table");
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

    private static List<string> Describe(Inspection inspection)
    {
        Examples examples = inspection.Examples;
        string format = inspection.Layout is { } layout
            ? $"A table parted by {TableDialect.NameOf(layout.Delimiter)}s, with {(layout.HasHeader ? "a" : "no")} header"
                + (layout.Decimal == DecimalMark.Comma ? " and decimal commas" : "")
            : $"LIBSVM text, with indices from {((LibsvmEncoding)inspection.Encoding).FirstIndex}";
        List<string> lines =
        [
            $"{format}; {inspection.TextEncoding}{(inspection.Compression is { } packed ? $", packed with {packed}" : "")}.",
            $"{Wording.Count(examples.Rows.Count, "row")}, {Wording.Count(examples.Rows.Width, "feature")}, "
                + $"{Wording.Count(examples.Rows.Index.Length, "nonzero")}.",
            "",
        ];
        int[] counts = examples.ClassCounts();
        lines.AddRange(counts.Length == 0
            ? ["No label was named, so no classes are counted. Name its column with --label."]
            : TextColumns.Align(
                [["label", "rows"], .. examples.Classes.Select((label, c) => (string[])[label, Wording.Whole(counts[c])])]));
        if (inspection.Encoding is TableEncoding table)
        {
            Dictionary<string, ColumnEncoding> used = table.Columns.ToDictionary(column => column.Name);
            lines.Add("");
            lines.AddRange(TextColumns.Align([
                ["column", "read as"],
                .. table.Names.Select(
                    name => (string[])[name, name == table.Label ? "the label" : Describe(used.GetValueOrDefault(name))])]));
        }

        return lines;
    }

    private static string Describe(ColumnEncoding? column) => column switch
    {
        NumberColumn number => $"numbers, mean {Text.Number(number.Fill)}, divided by {Text.Number(number.Scale)}",
        CategoryColumn text =>
            $"{text.Categories.Length} categories: {string.Join(", ", text.Categories.Take(4).Select(c => Wording.Quote(c)))}"
            + (text.Categories.Length > 4 ? ", ..." : ""),
        _ => "left out",
    } + (column?.MarksMissing == true ? "; some missing" : "");
}
