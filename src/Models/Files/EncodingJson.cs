using System.Text.Json;
using Sfls.Common;
using Sfls.Data;
using Sfls.Data.Cells;
using Sfls.Data.Libsvm;
using Sfls.Data.Tables;

namespace Sfls.Models.Files;

/// <summary>The <c>encoding</c> field of a model.</summary>
internal static class EncodingJson
{
    public static void Write(Utf8JsonWriter json, RowEncoding encoding)
    {
        json.WriteStartObject("encoding");
        if (encoding is TableEncoding table)
        {
            WriteTable(json, table);
        }
        else
        {
            WriteLibsvm(json, (LibsvmEncoding)encoding);
        }

        json.WriteNumber("reading", encoding.Reading);
        WriteTests(json, "label_condition", encoding.LabelTest is { } test ? [test] : []);
        WriteTests(json, "group_conditions", encoding.GroupTests);
        json.WriteEndObject();
    }

    public static RowEncoding Read(Field encoding)
    {
        RowEncoding read = encoding["format"].OneOf("table", "libsvm") == "table" ? ReadTable(encoding) : ReadLibsvm(encoding);
        read = read with
        {
            Reading = encoding.Optional("reading")?.Whole(ReadingRules.First, ReadingRules.Current) ?? ReadingRules.First,
            LabelTest = ReadTests(encoding, "label_condition", "label").FirstOrDefault(),
            GroupTests = ReadTests(encoding, "group_conditions", "group"),
        };
        return Array.TrueForAll(read.GroupTests, test => test.IsOnLabel || read.FindColumn(test.Column) is not null)
            ? read
            : throw encoding["group_conditions"].Damaged("conditions on the training data's columns");
    }

    public static void WriteColumn(Utf8JsonWriter json, ColumnEncoding column)
    {
        json.WriteString("name", column.Name);
        if (column is NumberColumn number)
        {
            json.WriteNumber("centre", number.Centre);
            json.WriteNumber("scale", number.Scale);
            json.WriteNumber("fill", number.Fill);
            if (number.Time is { } time)
            {
                json.WriteString("time", time.Kind == TimeKind.Date ? "days" : "hours");
                json.WriteString("dates", TableDialect.DateOrderNames[(int)time.Order]);
            }

            if (number.Bins > 0)
            {
                json.WriteList("bin_edges", number.Edges, json.WriteNumberValue);
            }
        }
        else if (column is CategoryColumn category)
        {
            json.WriteTexts("categories", category.Categories);
            if (category.AreCodes)
            {
                json.WriteBoolean("codes", true);
            }
        }

        json.WriteBoolean("marks_missing", column.MarksMissing);
    }

    private static ColumnEncoding ReadColumn(Field column) => column.Optional("categories") is { } categories
        ? new CategoryColumn(column["name"].Text, categories.DistinctTexts(), column["marks_missing"].Flag)
        {
            AreCodes = column.Optional("codes")?.Flag ?? false,
        }
        : new NumberColumn(
            column["name"].Text, column["centre"].Number, column["scale"].Positive, column["fill"].Number, column["marks_missing"].Flag)
        {
            Edges = column.Optional("bin_edges") is { } edges ? Ascending(edges) : [],
            Time = column.Optional("time")?.OneOf("days", "hours") is { } unit
                ? new(
                    unit == "days" ? TimeKind.Date : TimeKind.Clock,
                    TableDialect.DateOrderCalled(column["dates"].OneOf(TableDialect.DateOrderNames))!.Value)
                : null,
        };

    private static void WriteTests(Utf8JsonWriter json, string name, ColumnTest[] tests)
    {
        if (tests.Length > 0)
        {
            json.WriteObjects(name, tests, test =>
            {
                json.WriteString("column", test.Column);
                json.WriteString("sign", test.Sign);
                json.WriteTexts("values", test.Values);
            });
        }
    }

    private static ColumnTest[] ReadTests(Field encoding, string name, string key) => [..
        from item in encoding.Optional(name)?.Items ?? []
        let values = item["values"].Items.Select(value => value.Text).ToArray()
        let test = new ColumnTest(item["column"].Text, item.Optional("sign")?.OneOf(ColumnTest.Signs), values) { Key = key }
        select test.IsWellFormed ? test : throw item["values"].Damaged("one number")];

    private static double[] Ascending(Field list) =>
        list.Numbers() is var numbers && numbers.Zip(numbers.Skip(1)).All(pair => pair.First < pair.Second)
            ? numbers
            : throw list.Damaged("a list of ascending numbers");

    private static void WriteTable(Utf8JsonWriter json, TableEncoding table)
    {
        json.WriteString("format", "table");
        json.WriteString("delimiter", table.Dialect.Delimiter is { } delimiter ? TableDialect.NameOf(delimiter) : null);
        json.WriteString("decimal", table.Dialect.Decimal?.ToString().ToLowerInvariant());
        json.WriteTexts("header", table.Names);
        json.WriteBoolean("has_header", table.HasHeader);
        json.WriteString("sheet", table.Dialect.Sheet);
        json.WriteString("label", table.Label);
        json.WriteString("weight", table.Weight);
        json.WriteString("group_column", table.Group?.Column);
        json.WriteString("group_value", table.Group?.Value);
        json.WriteString("missing", table.Missing.ToString().ToLowerInvariant());
        json.WriteBoolean("intercept", table.Intercept);
        json.WriteObjects("columns", table.Columns, column => WriteColumn(json, column));
        json.WriteTexts("feature_names", table.FeatureNames);
    }

    private static TableEncoding ReadTable(Field table) => new(
        table["header"].DistinctTexts(),
        table["label"].Text,
        [.. table["columns"].Items.Select(ReadColumn)],
        table["intercept"].Flag,
        Enum.Parse<MissingPolicy>(table["missing"].OneOf("impute", "drop", "error"), ignoreCase: true),
        table.Optional("group_column") is { } column ? new Grouping(column.Text, table.Optional("group_value")?.Text) : null)
    {
        Dialect = new(
            TableDialect.DelimiterCalled(table.Optional("delimiter")?.OneOf(TableDialect.DelimiterNames)),
            table.Optional("decimal") is { } mark ? Enum.Parse<DecimalMark>(mark.OneOf("point", "comma"), ignoreCase: true) : null)
        {
            Sheet = table.Optional("sheet")?.Text,
        },
        HasHeader = table.Optional("has_header")?.Flag ?? false,
        Weight = table.Optional("weight")?.Text,
    };

    private static void WriteLibsvm(Utf8JsonWriter json, LibsvmEncoding libsvm)
    {
        json.WriteString("format", "libsvm");
        json.WriteNumber("first_index", libsvm.FirstIndex);
        json.WriteNumber("features", libsvm.Features);
        json.WriteBoolean("intercept", libsvm.Intercept);
        ResultJson.Number(json, "group_feature", libsvm.Group);
        if (libsvm.Scales is { } scales)
        {
            json.WriteStartArray("scales");
            Array.ForEach(scales, json.WriteNumberValue);
            json.WriteEndArray();
        }
    }

    private static LibsvmEncoding ReadLibsvm(Field libsvm)
    {
        int features = libsvm["features"].Whole(1, DataLimits.Features + 1);
        int? group = libsvm.Optional("group_feature")?.Whole(0, features);
        double[]? scales = libsvm.Optional("scales")?.Numbers();
        return scales is null || (scales.Length == features && Array.TrueForAll(scales, scale => scale > 0))
            ? new(libsvm["first_index"].Whole(0, 1), features, scales, libsvm["intercept"].Flag, group)
            : throw libsvm["scales"].Damaged("a number above zero for each feature");
    }
}
